import { estimatesOf } from '../costs/estimates.js';
import { ALWAYS_SIMD, libraryWith, NEVER_SIMD } from '../costs/library.js';

// For fit-costs.js: the time of a program in SIMD beside its time indexed, whichever it would choose.

const SAMPLING_MS = 700;

async function ratiosOf(name) {
  const [never, always] = [await libraryWith(NEVER_SIMD), await libraryWith(ALWAYS_SIMD)];
  const forms = [
    never.prepare(name, false),
    always.prepare(name, false),
    always.prepare(name, true),
  ];
  const starts = forms[0].outputs.map((values) => values.slice());
  const times = forms.map(() => Infinity);
  // They take turns, so that a busy machine slows all alike.
  for (const start = performance.now(); performance.now() - start < SAMPLING_MS; ) {
    for (const [form, { run, outputs }] of forms.entries()) {
      for (const [at, values] of outputs.entries()) values.set(starts[at]);
      const before = performance.now();
      run();
      run();
      times[form] = Math.min(times[form], performance.now() - before);
    }
  }
  return { value: times.slice(1).map((time) => time / times[0]) };
}

const { names } = await libraryWith({});

export default [
  {
    cases: Object.fromEntries(
      names.map((name) => [name, { contenders: { ratios: () => ratiosOf(name) } }]),
    ),
  },
  { cases: { all: { contenders: { estimates: async () => ({ value: await estimatesOf() }) } } } },
];
