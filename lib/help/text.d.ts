// The build inlines docs/repl.txt, so that help needs no file system.
declare module '*.txt' {
  const text: string;
  export default text;
}
