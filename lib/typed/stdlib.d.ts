// stdlib's own declarations belong to its folders, which ES modules cannot import.
declare module '@stdlib/array/base/assert/is-accessor-array/lib/index.js' {
  export default function isAccessorArray(array: ArrayLike<unknown>): boolean;
}

declare module '@stdlib/array/base/accessor-getter/lib/index.js' {
  export default function accessorGetter(
    dtype: string,
  ): (array: ArrayLike<unknown>, index: number) => unknown;
}
