import { ORIGIN } from '../../access/refs.ts';
import { RecordArray } from '../../array/record-array.ts';
import type { Callback } from '../../support/validate.ts';
import { isObject } from '../../support/validate.ts';
import { dataOf, descriptorOf } from '../arguments.ts';
import { lineText, placeOf } from '../lines.ts';
import { nameFor } from '../parse/parse.ts';
import type { Program } from '../program.ts';
import type { KernelReason } from '../reasons.ts';
import { Declined } from '../reasons.ts';
import type { KernelExplanation } from '../types.ts';
import type { LoopPath } from './loops.ts';
import { explainLoops, loopsAsWritten } from './loops.ts';

const unwrapped = new WeakMap<object, unknown>();

/** A stand-in for an object, whose getters are not run: they read as objects with nothing in them. */
function withoutGetters(value: unknown): unknown {
  if (
    !isObject(value) ||
    ArrayBuffer.isView(value) ||
    dataOf(value, ORIGIN) ||
    value instanceof RecordArray
  ) {
    return value;
  }
  const standIn = new Proxy(
    {},
    {
      get(_, key) {
        const descriptor = descriptorOf(value, key);
        return withoutGetters(descriptor?.get ? {} : descriptor?.value);
      },
    },
  );
  unwrapped.set(standIn, value);
  return standIn;
}

/** With the lines as the user knows them. */
function explanation(
  fn: Callback,
  source: string,
  path: KernelExplanation['path'],
  loops: readonly LoopPath[],
  reasons: readonly KernelReason[],
): KernelExplanation {
  const inOrder = <Item extends { line: number }>(items: readonly Item[]): Item[] =>
    items.toSorted((a, b) => a.line - b.line);
  const name = nameFor(fn) || 'a kernel';
  return {
    path,
    loops: inOrder(loops).map(({ line, path }) => ({ ...placeOf(line), path })),
    reasons: inOrder(reasons).map(({ line, message }) => {
      const place = placeOf(line);
      return {
        ...place,
        message: place.file ? `In ${name}, at ${lineText(line)}: ${message}` : message,
      };
    }),
    source,
  };
}

export const asWritten = (fn: Callback, reason: KernelReason): KernelExplanation =>
  explanation(fn, Function.prototype.toString.call(fn), 'as written', loopsAsWritten(fn), [reason]);

/** The values that a program's head would give for a call. */
function headValues(
  program: Program,
  fn: Callback,
  receiver: unknown,
  args: readonly unknown[],
): unknown[] {
  if (program.takesArguments) return program.head.bindings.map((_, index) => args[index]);
  const values = program.valuesFor(fn, withoutGetters(receiver), args.map(withoutGetters));
  return values.map((value) => unwrapped.get(value as object) ?? value);
}

export function explainCall(
  program: Program,
  fn: Callback,
  receiver: unknown,
  args: readonly unknown[],
): KernelExplanation {
  const values = headValues(program, fn, receiver, args);
  const variant = program.variantFor(values);
  if (variant instanceof Declined) return asWritten(fn, variant);
  const [loops, reasons, takesSimd] = explainLoops(variant, values);
  const path = takesSimd ? 'simd' : 'indexed';
  return explanation(fn, variant.source, path, loops, [...variant.specialised.reasons, ...reasons]);
}
