import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect } from 'vitest';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const NO_CODEGEN_FLAG = '--disallow-code-generation-from-strings';
export const CODEGEN = !process.execArgv.includes(NO_CODEGEN_FLAG);

/** What a program has written to stderr, but for the one warning that kernels give under a policy. */
export const withoutPolicyWarning = (stderr) =>
  CODEGEN ? stderr : stderr.replace(/.*code generation is forbidden here.*\n/, '');

export const NUMBER_DTYPES = {
  float64: Float64Array,
  float32: Float32Array,
  int32: Int32Array,
  uint32: Uint32Array,
  int16: Int16Array,
  uint16: Uint16Array,
  int8: Int8Array,
  uint8: Uint8Array,
  uint8c: Uint8ClampedArray,
  ...(globalThis.Float16Array && { float16: globalThis.Float16Array }),
};

export const AWKWARD_NAMES = [
  '"',
  "'",
  '\\',
  // biome-ignore lint/suspicious/noTemplateCurlyInString: it must stay text in generated code
  '`${x}`',
  'a b',
  'a\nb',
  '\u2028',
  '',
  '点',
  '\ud800',
  '*/',
  '01',
  'data',
  'offset',
];

export function errorOf(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error(`no error from ${action}`);
}

/** Asserts the error's class, and a text that its message contains or a pattern that it matches. */
export function expectError(action, Class, message) {
  const error = errorOf(action);
  expect(error).toBeInstanceOf(Class);
  expect(error.message).toMatch(message);
}

export function detach(buffer) {
  structuredClone(buffer, { transfer: [buffer] });
}

/** Runs Node in the project's folder, with code generation allowed or not as it is here. */
export function runNode(args, options) {
  const flags = CODEGEN ? [] : [NO_CODEGEN_FLAG];
  return spawnSync(process.execPath, [...flags, ...args], {
    cwd: ROOT,
    encoding: 'utf8',
    ...options,
  });
}

/** Runs an ES module in a new process, and gives what it prints. */
export function runModule(source, flags = []) {
  const { stdout, stderr, status } = runNode([...flags, '--input-type=module', '--eval', source]);
  expect(status, stderr).toBe(0);
  return stdout.trim();
}
