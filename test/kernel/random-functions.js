import { chooser } from './random.js';

// Writes random functions over the arguments of random-data.js, right ones and wrong ones.

const PARAMETERS = 'a, b, points, tuple, record, world, table, k, other, sly, nudge, math';
const AXES = ['x', 'y', 'z'];

export function randomFunction(seed) {
  const { pick, chance, below, times, oneOf } = chooser(seed);
  // Some functions call no other code, so that whole loops go without checks.
  const wild = pick([0, 0, 0.3, 1]);
  let count = 0;
  // Names are reused, so that they hide each other as in minified code.
  const fresh = (scope, letter) => {
    const name = `${letter}${chance(0.5) ? count++ : below(2)}`;
    return scope.own.has(name) ? `${letter}_${count++}` : scope.own.add(name) && name;
  };
  const inner = (scope, changes) => ({
    ...structuredClone(scope),
    own: new Set(),
    depth: scope.depth + 1,
    ...changes,
  });
  const declare = (scope, sort, letter) => {
    const name = fresh(scope, letter);
    scope[sort].push(name);
    return name;
  };

  const array = () => oneOf([5, () => 'a'], [3, () => 'b'], [1, () => 'world.bodies']);
  const index = (scope) =>
    oneOf(
      [scope.indexes.length * 4, () => pick(scope.indexes)],
      [3, () => pick(['0', '1', '-1', 'table[1]', 'table[2]'])],
      [wild * 0.3, () => pick(['7', '0.5', 'k', 'other()', '"1"'])],
    );
  const body = (scope) =>
    oneOf(
      [scope.bodies.length * 5, () => pick(scope.bodies)],
      [2, () => `${array()}.at(${index(scope)})`],
      [1, () => 'record'],
      [scope.optionals.length * 0.3, () => pick(scope.optionals)],
      [
        scope.bodies.length * 0.2,
        () => `(${test(scope, 2)} ? ${pick(scope.bodies)} : ${pick(scope.bodies)})`,
      ],
    );
  const vector = (scope, depth = 0) =>
    oneOf(
      [scope.vectors.length * 3, () => pick(scope.vectors)],
      [6, () => `${body(scope)}.${pick(['position', 'velocity'])}`],
      [
        1,
        () =>
          `${body(scope)}.joints${pick([`.at(${below(2)})`, '[1]', '.at(-1)', `.at(${index(scope)} % 2)`])}.tip`,
      ],
      [2, () => `${pick(['points', 'points', 'a.attributes.velocity'])}.at(${index(scope)})`],
      [1.5, () => pick(['tuple', 'world.up'])],
      [depth < 1 ? 1 : 0, () => mathVector(scope, depth + 1)],
      [
        depth < 1 ? 0.5 : 0,
        () => `nudge(${body(scope)}${chance(0.5) ? `, ${number(scope, 2)}` : ''})`,
      ],
      [depth < 1 ? 0.5 : 0, () => `({ x: ${number(scope, 2)}, z: 1, y: ${number(scope, 2)} })`],
      [
        depth < 1 ? 0.3 : 0,
        (literal = () => `{ x: ${number(scope, 3)}, y: ${number(scope, 3)}, z: 1 }`) =>
          `(${test(scope, 3)} ? ${literal()} : ${literal()})`,
      ],
      [0.3, () => `${body(scope)}.joints[${index(scope)} % 2].tip`],
      [wild * 0.2, () => 'sly'],
    );
  const mathVector = (scope, depth) => {
    const [one, out] = [() => vector(scope, depth), chance(0.5) ? `, ${vector(scope, depth)}` : ''];
    return pick([
      () => `math.${pick(['add', 'subtract', 'cross', 'min'])}(${one()}, ${one()}${out})`,
      () => `math.${pick(['normalize', 'negate'])}(${one()}${out})`,
      () => `math.${pick(['addScaled', 'lerp'])}(${one()}, ${one()}, ${number(scope, 2)}${out})`,
    ])();
  };
  const place = (scope) =>
    oneOf(
      [6, () => `${vector(scope)}.${pick(AXES)}`],
      [scope.axes.length * 6, () => `${vector(scope)}[${pick(scope.axes)}]`],
      [1, () => `${vector(scope)}[${index(scope)}]`],
      [4, () => `${body(scope)}.${pick(['mass', 'mass', 'alive', 'joints.at(0).angle'])}`],
      [1, () => `${body(scope)}.weights[${index(scope)}]`],
      [scope.numbers.length * 2, () => pick(scope.numbers)],
      [scope.lists.length * 2, () => `${pick(scope.lists)}[${index(scope)}]`],
      [1, () => pick(['world.time', 'world.scale', `table[${index(scope)}]`])],
    );
  const number = (scope, depth = 0) => {
    const [one, more] = [() => number(scope, depth + 1), depth < 2 ? 1 : 0];
    return oneOf(
      [3, () => pick(['0', '1', '2', '0.5', '(-3)', '1e200', 'k', 'Math.PI', `${array()}.length`])],
      [depth < 3 ? 6 : 0, () => place({ ...scope, nested: true })],
      [
        4 * more,
        () =>
          `(${one()} ${pick(['+', '-', '*', '/', '%', '|', '>>>', '&&', '||', '??', ','])} ${one()})`,
      ],
      [
        scope.optionals.length,
        () => `(${pick(scope.optionals)}?.${pick(['mass', 'position.x'])} ?? 2)`,
      ],
      [more, () => `Math.${pick(['abs', 'sqrt', 'floor', 'max'])}(${one()})`],
      [more, () => `(${test(scope, depth + 1)} ? ${one()} : ${one()})`],
      [more * 0.5, () => `(${change(scope, depth + 1)})`],
      [more * 0.5, () => `${body(scope)}.weights.at(${index(scope)} % 3)`],
      [
        more * 0.5,
        () =>
          `math.${pick(['length', 'dot', 'distance'])}(${vector(scope, 1)}, ${vector(scope, 1)})`,
      ],
      [more * scope.helpers.length, () => `${pick(scope.helpers)}(${body(scope)}, ${one()})`],
      [scope.depth < 3 ? more * 0.5 : 0, () => folding(scope)],
      [
        more * wild,
        () =>
          pick([
            'other()',
            'sly',
            'sly.x',
            `other(${body(scope)})`,
            `other(${vector(scope, 1)})`,
            `${body(scope)}?.mass`,
            '"5"',
          ]),
      ],
    );
  };
  const test = (scope, depth = 0) =>
    oneOf(
      [
        4,
        () =>
          `${number(scope, depth + 1)} ${pick(['<', '>=', '===', '!='])} ${number(scope, depth + 1)}`,
      ],
      [2, () => `${pick(['', '!'])}${pick([...scope.bodies, 'record'])}.alive`],
      [
        scope.optionals.length * 2,
        (one = pick(scope.optionals)) =>
          pick([one, `!${one}`, `${one} === null`, `${one} != null`, `${one} && ${one}.alive`]),
      ],
      [
        scope.bodies.length * 0.5,
        () =>
          `${pick(scope.bodies)} ${pick(['===', '!=='])} ${pick([...scope.bodies, 'undefined'])}`,
      ],
    );
  const change = (scope, depth = 0) =>
    oneOf(
      [
        8,
        () =>
          `${place(scope)} ${pick(['=', '=', '+=', '-=', '*=', '||='])} ${number(scope, depth)}`,
      ],
      [1, () => `${place(scope)}${pick(['++', '--'])}`],
      [1, () => `++${place(scope)}`],
    );
  const folding = (outer) => {
    const scope = inner(outer, { exits: [], returns: 'number' });
    const total = declare(scope, 'numbers', 'n');
    const parameters = `${declare(scope, 'bodies', 'p')}, ${declare(scope, 'indexes', 'i')}`;
    if (chance(0.5))
      return `${array()}.reduce((${total}, ${parameters}) => ${total} + ${number(scope, 1)}, ${number(outer, 2)})`;
    scope.numbers.pop();
    if (chance(0.1))
      return `${array()}.reduce((first, next) => (next.mass > first.mass ? next : first)).mass`;
    return `+${array()}.${pick(['some', 'every', 'findIndex'])}((${parameters}) => ${test(scope, 1)})`;
  };
  const item = (scope) => {
    const triple = () =>
      pick([() => vector(scope, 1), () => `[${times(3, () => number(scope, 2))}]`])();
    if (chance(0.5)) return body(scope);
    const joint = () => `{ tip: ${triple()}, angle: ${number(scope, 2)} }`;
    return `{ position: ${triple()}, mass: ${number(scope, 1)}, alive: ${chance(0.9) ? 'true' : 'k'}, velocity: ${triple()},
      weights: ${pick(['[1, 2, k]', `${body(scope)}.weights`])}, joints: [${joint()}, ${joint()}], big: 5n }`;
  };

  const block = (scope) =>
    `{\n${times(1 + below(scope.depth < 2 ? 4 : 2), () => statement(scope)).join('\n')}\n}`;
  const loop = (outer) => {
    const label = `loop${count++}`;
    const scope = inner(outer, { exits: [...outer.exits, label] });
    const [over, add] = [array(), (sort, letter) => declare(scope, sort, letter)];
    // The body has a scope of its own, but to be safe from redeclaring it shares the head's names.
    return oneOf(
      [4, () => `${label}: for (const ${add('bodies', 'p')} of ${over}) ${block(scope)}`],
      [
        1,
        () =>
          `${label}: for (const { position: ${add('vectors', 'v')} } of ${over}) ${block(scope)}`,
      ],
      [1, () => `${label}: for (const ${add('vectors', 'v')} of points) ${block(scope)}`],
      [
        3,
        (i = add('indexes', 'i')) =>
          `${label}: for (let ${i} = 0; ${i} < ${pick([`${over}.length`, `${over}.length`, '3'])}; ${i}++) ${block(scope)}`,
      ],
      [
        1,
        (i = add('indexes', 'i')) =>
          `${label}: for (let ${i} = ${over}.length - 1; ${i} >= 0; ${i}--) ${block(scope)}`,
      ],
      [
        1,
        () =>
          `${label}: for (const ${add('axes', 'axis')} of ${pick(["['x', 'y', 'z']", "'zx'", '[0, 2]'])}) ${block(scope)}`,
      ],
      [
        0.5,
        (over = `${body(outer)}.${pick(['weights', 'position'])}`) =>
          `${label}: for (let ${add('numbers', `w${count++}_`)} of ${over}) ${block(scope)}`,
      ],
      [0.5, () => `${label}: for (let ${add('numbers', 'n')} of table) ${block(scope)}`],
      [0.3, () => `${label}: do ${block(scope)} while (false);`],
      [
        2,
        () => {
          Object.assign(scope, { exits: [], returns: 'number' });
          return `${over}.forEach(${pick(['(', 'function ('])}${add('bodies', 'p')}, ${add('indexes', 'i')}) => ${block(scope)});`.replace(
            /function (\(.*?\)) =>/,
            'function $1',
          );
        },
      ],
    );
  };
  const declaration = (scope) => {
    // The value must not use the name that it is about to hide.
    const of = (keyword, sort, letter, value) => {
      const name = `${letter}_${count++}`;
      const text = `${keyword} ${name} = ${value};`;
      scope[sort].push(name);
      if (keyword !== 'const' && sort === 'bodies') scope.changing.push(name);
      return text;
    };
    return oneOf(
      [3, () => of(pick(['let', 'var']), 'numbers', 'n', number(scope))],
      [3, () => of(pick(['const', 'const', 'let', 'var']), 'bodies', 'p', body(scope))],
      [
        2,
        () =>
          of(
            pick(['let', 'var']),
            'optionals',
            'o',
            pick([
              () => 'null',
              () => 'undefined',
              () => `${test(scope, 2)} ? ${body(scope)} : null`,
            ])(),
          ),
      ],
      [1, () => of('const', 'lists', 'l', `[${times(3, () => number(scope, 2))}]`)],
      [2, () => of(pick(['const', 'let']), 'vectors', 'v', vector(scope))],
      [
        1,
        (value = vector(scope), [x, y] = [`n_${count++}`, `n_${count++}`]) => {
          scope.numbers.push(x, y);
          return chance(0.5)
            ? `let { x: ${x}, z: ${y} = 4 } = ${value};`
            : `let [${x}, , ${y}] = ${value};`;
        },
      ],
      [
        scope.depth < 2 ? 1.5 : 0,
        () => {
          const own = inner(scope, { exits: [], returns: 'number' });
          const parameters = `${declare(own, 'bodies', 'p')}, ${declare(own, 'numbers', 'n')}`;
          const [name, text] = [`f${count++}`, `{ ${statement(own)} return ${number(own)}; }`];
          scope.helpers.push(name);
          return chance(0.5)
            ? `const ${name} = (${parameters}) => ${text};`
            : `function ${name}(${parameters}) ${text}`;
        },
      ],
    );
  };
  const statement = (scope) => {
    const more = scope.depth < 3 ? 1 : 0;
    const nested = () => block(inner(scope));
    return oneOf(
      [8, () => `${change(scope)};`],
      [5, () => declaration(scope)],
      [more * (scope.depth === 0 ? 10 : 3), () => loop(scope)],
      [more * 2, () => `if (${test(scope)}) ${nested()}${chance(0.4) ? ` else ${nested()}` : ''}`],
      [
        scope.exits.length,
        () =>
          `if (${test(scope)}) ${pick(['break', 'continue'])}${pick(['', ` ${pick(scope.exits)}`])};`,
      ],
      [0.5, () => `if (${test(scope)}) return ${pick([number, number, body, vector])(scope)};`],
      [
        scope.optionals.length * 4,
        () => `${pick(scope.optionals)} = ${chance(0.9) ? body(scope) : 'null'};`,
      ],
      [scope.changing.length, () => `${pick(scope.changing)} = ${body(scope)};`],
      [
        1,
        () =>
          `${body(scope)}.${pick(['position', 'joints.at(1).tip'])} = ${pick([() => vector(scope), () => `[${number(scope, 1)}, 1, 2]`])()};`,
      ],
      [1, () => `${array()}.set(${index(scope)}, ${item(scope)});`],
      [0.5, () => `${body(scope)}.weights.set(${index(scope)} % 3, ${number(scope)});`],
      [0.5, () => `points.set(${index(scope)}, ${vector(scope)});`],
      [
        0.5,
        () => `[${place(scope)}, ${place(scope)}] = [${number(scope, 1)}, ${number(scope, 1)}];`,
      ],
      [0.3, () => `${body(scope)}.big ${pick(['+= 3n', '= -1n', '*= 2n'])};`],
      [1, () => `${mathVector(scope, 1)};`],
      [wild + 0.1, () => `if (a.length < 12 && "push" in a) a.push(${item(scope)});`],
      [wild + 0.1, () => `if ("pop" in a) a.swapRemove(${index(scope)});`],
      [wild, () => `other(${pick([body, vector])(scope)}, ${pick([number, body])(scope)});`],
      [wild * 0.5, () => `other((() => ${number(scope)}).call());`],
      [more * 0.3, () => `try ${nested()} catch { table[3]++; } finally ${nested()}`],
      [
        more * 0.3,
        () =>
          `switch (${index(scope)}) { case 0: ${nested()} case 1: ${nested()} break; default: ${nested()} }`,
      ],
    );
  };

  const scope = {
    depth: 0,
    own: new Set(),
    exits: [],
    bodies: [],
    changing: [],
    optionals: [],
    lists: [],
    vectors: [],
    numbers: [],
    indexes: [],
    axes: [],
    helpers: [],
  };
  const start = chance(0.2) ? 'const { position: v0 } = record;' : '';
  if (start) scope.vectors.push('v0');
  const best = chance(0.3) ? 'let o0 = null;' : '';
  if (best) scope.optionals.push('o0');
  const statements = times(1 + below(4), () => statement(scope)).join('\n');
  const kept = pick([0, ...scope.optionals, ...scope.lists, ...scope.vectors]);
  const result = pick([number(scope), kept, `{ kept: ${kept}, all: [${kept}, ${number(scope)}] }`]);
  return `(${PARAMETERS}) => { ${start}${best}\n${statements}\nreturn ${result};\n}`;
}
