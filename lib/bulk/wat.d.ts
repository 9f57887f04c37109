// The build compiles such a file, and inlines its bytes.
declare module '*.wat' {
  const bytes: readonly number[];
  export default bytes;
}
