import { ORIGIN } from '../../access/refs.ts';
import { RecordArray } from '../../array/record-array.ts';
import type { Callback } from '../../support/validate.ts';
import { isObject } from '../../support/validate.ts';
import { dataOf, descriptorOf } from '../arguments.ts';
import { whyNotSimd } from '../lift/lift.ts';
import type { Program } from '../program.ts';
import type { KernelReason } from '../reasons.ts';
import { Declined } from '../reasons.ts';
import type { KernelExplanation } from '../types.ts';
import { hindranceOf } from './simd.ts';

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

export function asWritten(fn: Callback, reason: KernelReason): KernelExplanation {
  return { path: 'as written', reasons: [reason], source: Function.prototype.toString.call(fn) };
}

/** The values that a program's head would give for these arguments. */
export function headValues(program: Program, args: readonly unknown[]): unknown[] {
  if (program.head.isPlain) return program.head.bindings.map((_, index) => args[index]);
  const values = program.entry({ run: (...all) => all })(...args.map(withoutGetters)) as unknown[];
  return values.map((value) => unwrapped.get(value as object) ?? value);
}

export function explainCall(
  fn: Callback,
  program: Program,
  args: readonly unknown[],
): KernelExplanation {
  const values = headValues(program, args);
  const variant = program.variantFor(values);
  if (variant instanceof Declined) return asWritten(fn, variant.reason);
  const { simdLoops, source } = variant;
  const hindered = [...simdLoops.values()].flatMap((simd) => {
    const why = hindranceOf(variant, simd, values);
    return why ? [whyNotSimd(simd.lifted.facts.loop, why)] : [];
  });
  return {
    path: hindered.length < simdLoops.size ? 'simd' : 'indexed',
    reasons: [...variant.reasons, ...hindered].sort((a, b) => a.line - b.line),
    source,
  };
}
