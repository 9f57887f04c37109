// A line of the user's is one number. For a function that the plugin has opened, it tells the file too.

const LINES_IN_A_FILE = 2 ** 24;

const files: string[] = [];

export function lineIn(file: string, line: number): number {
  if (!files.includes(file)) files.push(file);
  return (files.indexOf(file) + 1) * LINES_IN_A_FILE + line;
}

export function placeOf(line: number): { readonly line: number; readonly file?: string } {
  const file = files[Math.floor(line / LINES_IN_A_FILE) - 1];
  return file === undefined ? { line } : { line: line % LINES_IN_A_FILE, file };
}

/** As a message has it. */
export function lineText(given: number): string {
  const { line, file } = placeOf(given);
  return file === undefined ? `line ${line}` : `${file}:${line}`;
}
