import { readFileSync } from 'node:fs';
import * as core from 'named-typed-tuple';
import * as arrow from 'named-typed-tuple/arrow';
import * as binary from 'named-typed-tuple/binary';
import * as bulk from 'named-typed-tuple/bulk';
import * as helping from 'named-typed-tuple/help';
import * as kernels from 'named-typed-tuple/kernel';
import * as match from 'named-typed-tuple/match';
import * as math from 'named-typed-tuple/math';
import * as plugin from 'named-typed-tuple/plugin';
import * as records from 'named-typed-tuple/record';
import * as structs from 'named-typed-tuple/struct';
import * as values from 'named-typed-tuple/value';
import * as wgsl from 'named-typed-tuple/wgsl';
import { describe, expect, test, vi } from 'vitest';
import { errorOf, ROOT, runNode, withoutPolicyWarning } from '../support/index.js';

const { help, helpText } = helping;
const manual = readFileSync(`${ROOT}docs/repl.txt`, 'utf8');
const topicsIn = (text) => [...new Set(text.match(/^[\w.]+(?=\(|$)/gm))];
const TOPICS = topicsIn(manual);
const EXPORTS = Object.entries({
  ...core,
  ...math,
  ...bulk,
  ...structs,
  ...wgsl,
  ...kernels,
  ...plugin,
  ...arrow,
  ...values,
  ...match,
  ...records,
  ...binary,
  ...helping,
}).filter(([name]) => name !== 'default');

const Point = core.namedtypedtuple(['x', 'y'], { name: 'Point', dtype: 'float32' });
const Type = binary.schema({ name: 'T', fields: { x: 'bool' } });
const [wire, rows] = [binary.wireCodec(Type), binary.rowCodec(Type)];
const Sample = structs.struct({ x: { type: 'int8', length: 1 } });
const OBJECTS = [
  ['factory', Point],
  ['tuple', Point()],
  ['array', Point.array(1)],
  ['ref', Point.array(1).at(0)],
  ['structArray', Sample.array(1)],
  ['structRef', Sample()],
  ['fixedArray', Sample().x],
  ['list', structs.list(Sample)],
  ['vertex', core.interleave({ Point })],
  ['mesh', core.interleave({ Point }).array(1)],
  ['shapes', math.shapes()],
  ['math', math.vectorMath(math.shapes().Vec3)],
  ['quat', math.quatMath(math.shapes().Quat)],
  ['matrix', math.matrixMath(math.shapes().Mat4)],
  ['arena', bulk.arena(8)],
  ['kernelFunction', kernels.kernel(() => 0)],
  ['pool', kernels.threads(1)],
  ['valueTuple', values.tuple()],
  ['cursor', values.tuple().iterator()],
  ['space', values.tupleSpace()],
  ['matcher', match.criteriaMatcher([])],
  ['record', records.record.builder().buildMutable()],
  ['recordReader', records.record.reader([])],
  ['recordBuilder', records.record.builder()],
  ['schema', Type],
  ['registry', new binary.Registry()],
  ['wire', wire],
  ['frameBuilder', wire.builder(Type)],
  ['frame', wire.decode(wire.encode(Type, { x: true }))],
  ['rows', rows],
  ['rows.layout', rows.layout],
];
const STATICS = [
  ['structType', Sample],
  ['tuple', values.tuple],
  ['intern', values.intern],
  ['record', records.record],
];
const ERRORS = [
  ['BinaryError', errorOf(() => rows.decode(new Uint8Array()))],
  ['ConversionError', errorOf(() => records.record({ a: 'b' }).getInt(0))],
];

const PARENTS = { structArray: 'array', mesh: 'structArray', list: 'structArray' };
const lineOf = (owner) => (owner ? [owner, ...lineOf(PARENTS[owner])] : []);
/** The topic of a member, under the nearest owner that has one. */
const topicOf = (owner, name) =>
  lineOf(owner)
    .map((one) => `${one}.${name}`)
    .find((topic) => TOPICS.includes(topic)) ?? `${owner}.${name}`;

/** The members that the library gives an object: not the language's, the user's fields or private state. */
function membersOf(owner, object) {
  const builtIn = [Object, Function, Array, Float32Array, Error, TypeError].map(
    ({ prototype }) => prototype,
  );
  const others = [
    'constructor',
    'prototype',
    'x',
    'y',
    '0',
    '1',
    'stack',
    'message',
    'arguments',
    'caller',
  ];
  if (typeof object === 'function' || object instanceof Error || Array.isArray(object))
    others.push('name', 'length');
  others.push(
    '#values',
    '#at',
    '__v_skip',
    'contents',
    ...(lineOf(owner).includes('array') ? ['storage'] : []),
  );
  if (owner === 'ref') others.push('values', 'at');
  const names = [];
  for (let level = object; !builtIn.includes(level); level = Object.getPrototypeOf(level))
    names.push(...Object.getOwnPropertyNames(level));
  return [...new Set(names)].filter((name) => !others.includes(name) && !name.startsWith('@@'));
}

const cli = (args, input = '') => runNode(['dist/cli.js', ...args], { input });

describe('docs/repl.txt', () => {
  test('covers every export and member', () => {
    const members = [...OBJECTS, ...STATICS, ...ERRORS].flatMap(([owner, object]) =>
      membersOf(owner, object).map((name) => topicOf(owner, name)),
    );
    const documented = topicsIn(manual);
    expect(members.length).toBeGreaterThan(150);
    expect(
      [...EXPORTS.map(([name]) => name), ...members].filter((topic) => !documented.includes(topic)),
    ).toEqual([]);
  });

  test('has nothing else', () => {
    const owners = [...OBJECTS, ...STATICS, ...ERRORS];
    const exists = (topic) =>
      topic === 'factory' ||
      EXPORTS.some(([name]) => name === topic) ||
      owners.some(
        ([owner, object]) =>
          topic.startsWith(`${owner}.`) && topic.slice(owner.length + 1) in object,
      );
    expect(topicsIn(manual).filter((topic) => !exists(topic))).toEqual([]);
  });

  test('has examples that print what it says, through .example', () => {
    const entries = manual.trimEnd().split('\n\n\n');
    const exampleOf = (entry) =>
      entry.split('    Examples\n    --------\n')[1].replace(/^ {4}/gm, '');
    const named = (name) =>
      entries.filter((entry) =>
        topicsIn(entry).some((topic) => topic === name || topic.endsWith(`.${name}`)),
      );
    const names = entries.map((entry) => topicsIn(entry)[0]);
    const { stdout, stderr } = cli([], names.map((name) => `.example ${name}\n`).join(''));
    expect([withoutPolicyWarning(stderr), stdout]).toEqual([
      '',
      `${names.flatMap(named).map(exampleOf).join('\n')}\n`,
    ]);
  });
});

describe('help', () => {
  test('takes a name, and shows every entry that has it', () => {
    expect(topicsIn(helpText('tuple.sort'))).toEqual(['tuple.sort', 'tuple.toSorted']);
    expect(topicsIn(helpText('sort'))).toEqual(
      expect.arrayContaining(['tuple.sort', 'array.sort', 'valueTuple.sort']),
    );
    expect(manual).toContain(helpText('fromObject'));
    expect(helpText('frame')).toContain('toObject');
  });

  test('takes any export or method itself', () => {
    const methods = [...OBJECTS, ...STATICS].flatMap(([owner, object]) =>
      membersOf(owner, object).map((name) => [topicOf(owner, name), object[name]]),
    );
    for (const [topic, thing] of [
      ...EXPORTS,
      // The shapes are factories, which have help of their own.
      ...methods.filter(
        ([topic, member]) => typeof member === 'function' && !topic.startsWith('shapes.'),
      ),
    ]) {
      const text = helpText(thing);
      expect([topicsIn(text).includes(topic), text.split('Examples\n').length], topic).toEqual([
        true,
        2,
      ]);
    }
  });

  test('takes the math of smaller shapes too', () => {
    const { Vec2, Mat3 } = math.shapes();
    expect(helpText(math.vectorMath(Vec2))).toMatch(/^math\.\*/);
    expect(helpText(math.matrixMath(Mat3))).toMatch(/^matrix\.\*/);
    expect(topicsIn(helpText(math.matrixMath(Mat3).rotation))).toContain('matrix.rotation');
  });

  test("shows a factory's or tuple's fields, dtype and members", () => {
    expect(helpText(Point)).toMatch(
      /^Point: a factory of dtype float32\n\nFields\n {4}x y\n[\s\S]* fromObject /,
    );
    expect(helpText(Point('int8').slice(1))).toMatch(
      /^Point: a tuple of dtype int8\n\nFields\n {4}y\n[\s\S]* subtuple/,
    );
    for (const [owner, object] of [...OBJECTS.slice(2), ['record', records.record({})]])
      expect(helpText(object).split('\n')[0]).toBe(`${owner}.*`);
  });

  test('knows structs, and the members that their arrays share with tuple arrays', () => {
    const Ball = structs.struct({ id: 'uint8', mass: 'float64' }, { name: 'Ball' });
    expect(helpText(Ball)).toMatch(
      /^Ball: a struct of 16 bytes in the layout c, aligned to 8\n\nOffsets and fields\n +0 {2}id\n +8 {2}mass\n/,
    );
    expect(helpText(structs.list(Ball))).toMatch(/push[\s\S]*attributes[\s\S]*forEach/);
    expect(helpText(structs.list(Ball))).not.toMatch(/\btuple\b/);
    expect(helpText(structs.list(Point))).not.toContain('attributes');
    expect(helpText('mesh.sort')).toBe(helpText('array.sort'));
  });

  test('lists the topics', () => {
    const words = helpText().split(/\s+/);
    expect(
      topicsIn(manual).filter(
        (topic) => topic !== 'factory' && !words.includes(topic.split('.').at(-1)),
      ),
    ).toEqual([]);
  });

  test.each([
    ['srot', 'Did you mean sort?'],
    ['FROMOBJECT', 'Did you mean fromObject?'],
    ['tuple.subtupel', 'Did you mean tuple.subtuple?'],
    ['Point.from', 'factory.from('],
    ['frame.*', 'toObject'],
    [' ', 'Ask by name'],
    [Array.of, 'no help for function of'],
    ['__proto__', 'no help for "__proto__"'],
    [42, 'no help for 42'],
    [null, 'no help for null'],
    [{}, 'help() lists the topics'],
    [function sort() {}, 'no help for function sort'],
  ])('answers %s', (topic, message) => {
    expect(helpText(topic)).toContain(message);
  });

  test('prints', () => {
    const log = vi.spyOn(console, 'log').mockImplementation(() => {});
    help('of');
    expect(log.mock.calls).toEqual([[helpText('of')]]);
    log.mockRestore();
  });
});

describe('the command', () => {
  test('prints help, usage and version, with the right status', () => {
    expect(cli(['help', 'sort'])).toMatchObject({ status: 0, stdout: `${helpText('sort')}\n` });
    expect(cli(['help'])).toMatchObject({ status: 0, stdout: `${helpText()}\n` });
    expect(cli(['help', 'srot'])).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringContaining('sort?'),
    });
    expect(cli(['--help'])).toMatchObject({ status: 0, stdout: expect.stringContaining('Usage:') });
    expect(cli(['--version']).stdout.trim()).toBe(
      JSON.parse(readFileSync(`${ROOT}package.json`)).version,
    );
    for (const args of [['--nope'], ['nope'], ['help', 'a', 'b']])
      expect(cli(args)).toMatchObject({ status: 2, stderr: expect.stringContaining('Usage:') });
  });

  test("takes piped input, and an example leaves the user's variables alone", () => {
    const { stdout } = cli(
      [],
      "const p = namedtypedtuple(['x']).of(1)\n.example tuple.key2ind\n.example srot\ncriteriaMatcher([Number])(p)\np\n",
    );
    expect(stdout).toMatch(/\n2\nThere is no help for "srot".*\ntrue\ntuple<float64> { x: 1 }\n$/);
  });
});
