import type { Leaf } from '../../layout/fields.ts';
import type { Layout } from '../../layout/layout.ts';
import { js, literal } from '../../support/codegen.ts';

// The functions of the library that a loop's code may call, as source for a thread. They make no
// error: `refuse` has the calling thread call the real function, which does.

const indexCheck = (name: string): string => js`
  (index, subject, length) => {
    if (!Number.isInteger(index) || index < -length || index >= length) refuse(${literal(name)}, index, subject, length);
    return index < 0 ? index + length : index + 0;
  }`;

function codecOf(dtype: string): [load: string, save: string] | undefined {
  if (dtype === 'int24') {
    return [
      '(view, at, little) => view.getInt8(little ? at + 2 : at) << 16 | view.getUint16(little ? at : at + 1, little)',
      js`(view, at, value, little) => {
        view.setUint16(little ? at : at + 1, value, little);
        view.setInt8(little ? at + 2 : at, value >> 16);
      }`,
    ];
  }
  if (dtype === 'uint8c') {
    return [
      '(view, at) => view.getUint8(at)',
      js`((clamped) => (view, at, value) => {
        clamped[0] = value;
        view.setUint8(at, clamped[0]);
      })(new Uint8ClampedArray(1))`,
    ];
  }
  if (!/^(float|u?int)(8|16|32|64)$/.test(dtype)) return undefined;
  const type = (/int64/.test(dtype) ? 'Big' : '') + dtype[0]!.toUpperCase() + dtype.slice(1);
  return [
    `(view, at, little) => view.get${type}(at, little)`,
    `(view, at, value, little) => view.set${type}(at, value, little)`,
  ];
}

export const canSend = ({ aligned }: Layout, { bits, encoding }: Leaf): boolean =>
  bits?.isSmall !== false && (aligned || !!codecOf(encoding.dtype));

function enumHelpers({ names, bits, encoding }: Leaf): [string, string][] {
  const { id, numbers, nameOf } = names!;
  const count = 2 ** (bits?.width ?? 8 * encoding.size);
  const min = (bits ?? encoding).dtype[0] === 'i' ? -count / 2 : 0;
  const isNumber = `Number.isInteger(value) && value >= ${min} && value < ${min + count}`;
  const mapOf = (entries: unknown[]): string => `new Map(${JSON.stringify(entries)})`;
  const byName = mapOf([...numbers]);
  const byNumber = mapOf([...numbers.values()].map((number) => [number, nameOf(number)]));
  const refusal = `refuse(${literal(`save_${id}`)}, value)`;
  return [
    [`load_${id}`, `((names) => (stored) => names.get(stored) ?? stored)(${byNumber})`],
    [`fits_${id}`, `((numbers) => (value) => numbers.has(value) || ${isNumber})(${byName})`],
    [
      `save_${id}`,
      `((numbers) => (value) => numbers.get(value) ?? (${isNumber} ? value : ${refusal}))(${byName})`,
    ],
  ];
}

/** The declarations of those among `words`. `checkIndex` is the name that the code has for that. */
export function helpersFor(
  layouts: readonly Layout[],
  checkIndex: string,
  words: ReadonlySet<string>,
): string[] {
  const helpers = new Map([[checkIndex, indexCheck(checkIndex)]]);
  for (const { leaves, aligned } of layouts) {
    for (const leaf of leaves) {
      const { dtype } = leaf.encoding;
      const codec = !aligned && codecOf(dtype);
      if (codec) helpers.set(`load_${dtype}`, codec[0]).set(`save_${dtype}`, codec[1]);
      const isUsed = ['load', 'fits', 'save'].some((use) => words.has(`${use}_${leaf.names?.id}`));
      for (const [name, source] of isUsed ? enumHelpers(leaf) : []) helpers.set(name, source);
    }
  }
  return [...helpers].flatMap(([name, source]) =>
    words.has(name) ? [`const ${name} = ${source};`] : [],
  );
}
