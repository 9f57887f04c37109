import { chooser } from '../kernel/random.js';

// Constant expressions that mix abstract and concrete types. Some are not valid WGSL.

const LITERALS = {
  int: ['0', '1', '2', '3', '7', '0x1f', '100', '16777217'],
  i32: ['1i', '5i', '0x7fffffffi', '(-9i)', 'i32()'],
  u32: ['1u', '3u', '0xffffffffu', '40u', 'u32()'],
  float: ['1.0', '2.5', '.75', '3e9', '7.', '0x1.8p1', '0X.Cp+3', '0x1.f', '0xAp-2', '1e20'],
  f32: ['2f', '1.5f', '3e9f', '1e20f', '0x1p4f', '(-3e9f)', 'f32()'],
  bool: ['true', 'false', 'bool()'],
};
const NUMBERS = ['int', 'i32', 'u32', 'float', 'f32'];
/** The types that give way to each one. */
const WEAKER = { i32: ['int'], u32: ['int'], float: ['int'], f32: ['int', 'float'] };

/** Declarations that end in `const N`, a u32. */
export function randomConstant(seed) {
  const { pick, below } = chooser(seed);
  const lines = [];
  const declare = (keyword, rest) => {
    lines.push(`${keyword} d${lines.length}${rest}`);
    return `d${lines.length - 1}`;
  };

  function scalar(type, depth) {
    if (depth === 0) return pick(LITERALS[type]);
    const own = () => scalar(type, depth - 1);
    const weaker = () => scalar(pick([type, ...(WEAKER[type] ?? [])]), depth - 1);
    const pair = (between = ', ') =>
      (below(2) ? [own(), weaker()] : [weaker(), own()]).join(between);
    const isFloat = type[0] === 'f';
    const forms = [
      () => `vec2(${pair()}).${pick(['x', 'y', 'yx.x', 'gr[1]'])}`,
      () => `vec3(vec2(${weaker()}), ${own()})[${below(3)}]`,
      () => `array(${pair()})[${below(2)}]`,
      () => `array(vec2(${weaker()}), vec2(${own()}))[0].y`,
      () => `array(array(${weaker()}), array(${own()}))[0][0]`,
      () => `select(${pair()}, ${scalar('bool', depth - 1)})`,
      () => declare('const', ` = ${own()};`),
    ];
    if (type === 'bool') {
      const number = pick(NUMBERS);
      const compared = () =>
        `((${scalar(number, depth - 1)}) ${pick(['<=', '==', '!=', '>='])} ${scalar(number, depth - 1)})`;
      forms.push(
        compared,
        compared,
        () => `(${pair(pick([' && ', ' || ', ' & ', ' | ']))})`,
        () => pick(['(false && 1 / 0 == 1)', '(true || sqrt(-1.0) == 1)']),
        () => `!${own()}`,
      );
    } else {
      const arithmetic = () => `(${pair(pick([' + ', ' - ', ' * ', ' / ', ' / ']))})`;
      forms.push(
        arithmetic,
        arithmetic,
        arithmetic,
        () => `(vec2(${pair()}) ${pick(['*', '/', '+'])} ${weaker()}).x`,
        () => `${pick(['min', 'max'])}(${pair()})`,
        () => `abs(${own()})`,
      );
      if (isFloat)
        forms.push(
          () => `${pick(['floor', 'ceil', 'round', 'trunc'])}(${own()})`,
          () => `mat2x2(${pair()}, ${pair()})[${below(2)}][${below(2)}]`,
          () => `mat2x2(vec2(${weaker()}), vec2(${own()}))[0].y`,
        );
      else
        forms.push(
          () => `(${pair(pick([' & ', ' | ', ' ^ ', ' % ']))})`,
          () => `(${own()} ${pick(['<<', '>>'])} ${pick(['1', '3u'])})`,
          () => `(~${own()})`,
        );
    }
    if (type !== 'int' && type !== 'float') {
      const other = () => scalar(pick([...NUMBERS, 'bool']), depth - 1);
      const struct = () => declare('struct', ` { a: ${type}, b: vec2<${type}> }`);
      forms.push(
        () => `${type}(${other()})`,
        () => `${type}(${other()})`,
        () => `vec2<${type}>(vec2(${other()})).x`,
        () => pick([`vec3<${type}>().z`, `array<vec2<${type}>, 2>()[1].x`]),
        () => `${struct()}().b.y`,
        () => `${struct()}(${weaker()}, vec2(${weaker()})).${pick(['a', 'b.x'])}`,
        () => `${declare('const', `: array<${type}, 1> = array(${weaker()});`)}[0]`,
      );
    }
    return pick(forms)();
  }

  const type = pick(NUMBERS);
  const value = scalar(type, 1 + below(3));
  // Fractions show only if they are scaled up.
  const last = `const N = u32(${value}${type[0] === 'f' && below(2) ? ' / 2 * 16' : ''});`;
  return [...lines, last].join('\n');
}
