// stdlib's own declarations belong to its folders, which ES modules cannot import.
declare module '@stdlib/array/base/assert/is-accessor-array/lib/index.js' {
  export default function isAccessorArray(value: object): value is { get(index: number): unknown };
}
