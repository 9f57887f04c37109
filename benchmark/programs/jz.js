// The hand-indexed twins as the peer jz compiles them, with the arrays in its own memory.

const OPTIONS = { optimize: 3, experimentalOuterStrip: true, memory: 200 };

/** jz has no clamped bytes. Adding 2 ** 52 rounds as they do. */
const clamping = (body) =>
  body.replace(/(target\[.*?\]) = (.*);/g, '$1 = Math.min($2 + 2 ** 52 - 2 ** 52, 255);');

/** Gives a step and its arguments, which are copies of those of the twin. */
export async function compiledByJz(twin, args) {
  const { compile, instantiate } = await import('../.peers/jz.js');
  const [, parameters, body] = /^\w+\((.*?)\) (\{.*)$/s.exec(`${twin}`);
  const [names, values] = [parameters.match(/\w+/g), args.flat()];
  const numbers = values.filter((value) => typeof value === 'number');
  const arrays = names.slice(0, names.length - numbers.length);
  const isClamped = values[0] instanceof Uint8ClampedArray;
  const className = isClamped ? 'Uint8Array' : values[0].constructor.name;
  const source = `
    ${arrays.map((name, at) => `const ${name} = new ${className}(${values[at].length});`).join('')}
    export const views = () => [${arrays}];
    export const step = (${names.slice(arrays.length)}) => ${isClamped ? clamping(body) : body}`;
  const { exports } = instantiate(compile(source, OPTIONS));
  const views = exports.views();
  for (const [at, view] of views.entries()) view.set(values[at]);
  const unused = values.slice(views.length).filter(ArrayBuffer.isView);
  return [() => exports.step(...numbers), [...views, ...unused]];
}
