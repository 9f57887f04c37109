import { chooser } from '../kernel/random.js';

/** The declarations of a random shader, whose struct `Outer` suits a storage buffer, and perhaps a uniform one. */
export function randomShader(seed, { isUniform = false, hasHalves = false } = {}) {
  const { pick, chance, below, times, oneOf } = chooser(seed);
  const declarations = [];
  let names = 0;
  const declared = (prefix, textOf) => {
    const name = `${prefix}${names++}`;
    const text = textOf(name);
    declarations.splice(below(declarations.length + 1), 0, text);
    return name;
  };
  const gap = () =>
    pick([' ', ' ', ' ', '\n', '\t', ' /* a /* nested } */ ; */ ', ' // struct {\r\n']);

  function number(value, depth = 2) {
    const [inner, part] = [(one) => number(one, depth - 1), below(value + 1)];
    if (depth === 0) return pick([`${value}`, `0x${value.toString(16)}`]);
    return oneOf(
      [6, () => `${value}${pick(['', '', 'u', 'i'])}`],
      [
        2,
        () =>
          declared(
            'count',
            (name) => `const ${name}${pick(['', ': u32', ': i32'])} = ${number(value, 0)};`,
          ),
      ],
      [1, () => `${number(part, 0)} + (${inner(value - part)})`],
      [1, () => `(${inner(3 * value + 2)}) / 3`],
      [1, () => `(((${inner(value)}) << 2u) >> 2)`],
      [0.5, () => `max(${inner(value)}, 0)`],
      [0.5, () => `u32(floor(${value + 0.5}))`],
      [
        0.5,
        () =>
          `${declared('size', (name) => `const ${name} = vec3u(9, ${value}, 1);`)}${pick(['.y', '.g', '[1]', '.zy.y'])}`,
      ],
    );
  }

  /** Gives the text, and the most that its alignment and its size can be. */
  function type(depth) {
    const scalar = pick(['f32', 'f32', 'i32', 'u32', ...(hasHalves ? ['f16'] : [])]);
    const float = scalar === 'f16' ? scalar : 'f32';
    const of = (shape, inner) =>
      pick([
        `${shape}<${inner}>`,
        `${shape}< ${inner}, >`,
        `${shape}${inner === 'f16' ? 'h' : inner[0]}`,
      ]);
    const [text, alignment, size] = oneOf(
      [4, () => [scalar, 4, 4]],
      [isUniform ? 0 : 0.5, () => [`atomic<${pick(['u32', 'i32'])}>`, 4, 4]],
      [4, () => [of(`vec${2 + below(3)}`, scalar), 16, 16]],
      [1.5, () => [of(`mat${2 + below(3)}x${2 + below(3)}`, float), 16, 64]],
      [depth && 2, () => struct(`Inner${names++}`, depth - 1)],
      [
        depth && 2,
        () => {
          const [[element, align, bytes], length] = [type(depth - 1), 1 + below(3)];
          return [`array<${element},${gap()}${number(length)}>`, align, length * (bytes + align)];
        },
      ],
    );
    return [
      chance(0.15) ? declared('Alias', (name) => `alias ${name} =${gap()}${text};`) : text,
      alignment,
      size,
    ];
  }

  function struct(name, depth, hasRest = false) {
    let [most, total] = [4, 0];
    const members = times(1 + below(4), () => {
      const [text, least, bytes] = type(depth);
      const alignment = chance(0.2) ? least << below(3) : 0;
      const size = chance(0.2) ? bytes + 4 * below(6) : 0;
      most = Math.max(most, least, alignment);
      total += Math.max(size, bytes) + most;
      const attributes = [
        alignment && `@align(${number(alignment)})`,
        size && `@size(${number(size)},)`,
      ];
      return `${attributes.filter(Boolean).join(gap())} ${pick(['m', 'größe'])}${names++}${gap()}: ${text}`;
    });
    if (hasRest) members.push(`rest: array<${type(depth - 1)[0]}>`);
    declared(
      '',
      () =>
        `struct ${name}${gap()}{${members.join(`,${gap()}`)}${pick(['', ','])}}${pick(['', ';'])}`,
    );
    return [name, most, total + most];
  }

  struct('Outer', 2, !isUniform && chance(0.3));
  declared(
    'unused',
    (name) => `fn ${name}(a: vec2<f32>) -> bool { if a.x < a.y { return 1 > 2; } return true; }`,
  );
  declared(
    'tile',
    (name) => `override ${name}_size = 8u; var<workgroup> ${name}: array<f32, ${name}_size>;`,
  );
  return `${hasHalves ? 'enable f16;' : ''}\n${declarations.join('\n')}`;
}
