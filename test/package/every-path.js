// Prints what each entry gives, errors included. A production build must print the same.
// The imports are by name, so that a bundler drops all that it can.
import ntt, { configure, interleave, isNamedTypedTuple } from 'named-typed-tuple';
import { fromArrow, readArrow, toArrow, writeArrow } from 'named-typed-tuple/arrow';
import { BinaryError, Registry, rowCodec, schema, wireCodec } from 'named-typed-tuple/binary';
import {
  add,
  arena,
  bounds,
  compose,
  convert,
  sortBy,
  sum,
  transform,
} from 'named-typed-tuple/bulk';
import { helpText } from 'named-typed-tuple/help';
import { kernel, threads } from 'named-typed-tuple/kernel';
import { criteriaMatcher, elementMatcher, int, isPairple, optional } from 'named-typed-tuple/match';
import { matrixMath, quatMath, shapes, vectorMath } from 'named-typed-tuple/math';
import { ConversionError, record } from 'named-typed-tuple/record';
import {
  assign,
  bytesOf,
  fromMessage,
  list,
  pick,
  struct,
  toMessage,
} from 'named-typed-tuple/struct';
import { equals, hash, intern, MutabilityError, tuple } from 'named-typed-tuple/value';
import { checkWgsl, fromWgsl } from 'named-typed-tuple/wgsl';

const withBigints = (_, value) => (typeof value === 'bigint' ? `${value}n` : value);
const print = (label, ...values) => console.log(label, JSON.stringify(values, withBigints));

function printError(label, action, Class = Error) {
  try {
    action();
  } catch (error) {
    if (!(error instanceof Class)) throw error;
    return print(label, error.name, error.message, { ...error });
  }
  throw new Error(`${label} did not throw`);
}

const detach = (buffer) => structuredClone(buffer, { transfer: [buffer] });
/** Vue leaves an object with this mark alone. */
const isKeptFromVue = (object) => object.__v_skip === true;

function useTuples() {
  const Point = ntt(['x', 'y'], { dtype: 'float32', name: 'Point' });
  class Arrow extends Point {}
  const point = Point.of(2, 1).sort();
  print('tuple', point, `${point}`, point.constructor.name, isNamedTypedTuple(point));
  print('tuple members', [...point.entries()], point.slice(1), new Arrow([3, 4]).map(Math.sqrt));
  printError('tuple of too many', () => Point([1, 2, 3]));
  printError('reserved name', () => ntt(['length']));

  const [buffer, view] = [new ArrayBuffer(8), new Float32Array(2)];
  detach(buffer);
  detach(view.buffer);
  printError('tuple over a detached buffer', () => Point(buffer));
  printError('array over a detached buffer', () => Point.view(buffer));
  printError('array over a detached view', () => Point.view(view));
  print('empty sources', Point.view(new ArrayBuffer(0)), Point.view(new Float32Array(0)));
}

function useArrays() {
  const Point = ntt(['x', 'y']);
  for (const planar of [false, true]) {
    const points = Point.array(3, { planar });
    points.forEach((point, index) => {
      point.x = 2 - index;
    });
    points.sort((a, b) => a.x - b.x).set(0, { x: 7, y: 8 });
    print(
      'array',
      points,
      `${points}`,
      [...points.at(0)],
      points.filter(({ x }) => x > 1),
    );
    printError('past the end', () => points.at(3));
    printError('brackets', () => Object.assign(points, [[1, 2]]));
  }
  const points = Point.array(1);
  const ref = points.at(0);
  detach(points.buffer);
  printError('ref into a detached buffer', () => print('ref', ref.x));

  const Vertex = interleave({ at: ntt(['x', 'y'], { dtype: 'float32' }), id: 'uint32' });
  print('mesh', Vertex.array([{ at: [1, 2], id: 3 }]), Vertex.webgl(), Vertex.webgpu());
  printError('vertex format', () => interleave({ at: Point }).webgpu());
}

function useMath() {
  const { Vec3, Quat, Mat4 } = shapes();
  const [v3, quat, m4] = [vectorMath(Vec3), quatMath(Quat), matrixMath(Mat4)];
  const turn = quat.fromAxisAngle(Vec3.of(0, 0, 1), 1);
  const matrix = m4.compose(Vec3.of(1, 2, 3), turn, 2);
  print('math', v3.rotate(Vec3.of(1, 0, 0), turn), m4.invert(matrix), m4.decompose(matrix));
  printError('no vector', () => v3.add(Vec3(), { x: 1 }));
  printError('no inverse', () => m4.invert(Mat4()));
}

function useStructs() {
  const Unit = struct({
    at: shapes().Vec2,
    name: { type: 'text', length: 6 },
    state: { type: 'uint8', enum: ['idle', 'run'] },
    level: { type: 'int8', bits: 5 },
    path: { type: 'int64', length: 2 },
  });
  const unit = assign(Unit({ name: 'Zoë', level: -3 }), { state: 'run', path: { 1: 5n } });
  print('struct', unit, [...bytesOf(unit)], [...unit.path], unit.path[1], unit instanceof Unit);
  printError('long text', () => assign(unit, { name: 'Maximilian' }));
  printError('no such name', () => assign(unit, { state: 'walk' }));
  printError('no such element', () => unit.path.at(2));

  const units = list(Unit);
  units.push(unit, unit, Unit());
  const last = units.at(2);
  units.removeWhere(({ name }) => name === '');
  print('list', units, pick(units, ['at.y']), fromMessage(structuredClone(toMessage(units))));
  printError('bytes of a removed record', () => bytesOf(last));

  const Flock = struct({ count: 'uint32', ids: { type: 'uint32', length: 'runtime' } });
  print('runtime-sized', Flock({ ids: [1, 2] }));
  printError('array of runtime-sized', () => Flock.array(1));
}

function useWgsl() {
  const code = `const N = 1 + 1;
    struct Light { color: vec3f, steps: array<f32, N> }
    @group(0) @binding(1) var<storage> lights: array<Light>;`;
  const { structs, bindings } = fromWgsl(code);
  print('wgsl', structs.Light.wgsl(), structs.Light.byteLength, bindings.lights.binding);
  printError('unknown type', () => fromWgsl('struct S { a: Missing }').structs.S);
  printError('other layout', () => checkWgsl(code, { Light: struct({ color: 'float32' }) }));
}

function useBulk() {
  const { Vec3, Mat4 } = shapes();
  for (const points of [Vec3.array(1000), arena(12_000).array(Vec3, 1000, { planar: true })]) {
    points.forEach((point, index) => {
      point.x = index % 17;
    });
    transform(add(points, [1, 2, 3]), compose(Mat4.array(1), [1, 0, 0], [0, 0, 0, 1], 2).get(0));
    print('bulk', sum(points), bounds(points), sortBy(points, 'x', { descending: true }).at(0));
  }
  printError('other lengths', () => convert(Vec3.array(1), Vec3.array(2)));
  printError('full arena', () => arena(8).array(Vec3, 1));
}

async function useKernels() {
  const Body = struct({ x: 'float32', force: 'float32' });
  const bodies = arena(2 ** 14, { shared: true }).array(Body, 2000);
  bodies.forEach((body, index) => {
    body.x = index % 37;
  });
  const pull = kernel(
    (all) => {
      for (const a of all) {
        let force = 0;
        for (const b of all) force += Math.abs(b.x - a.x);
        a.force = force;
      }
    },
    { onFallback: 'ignore' },
  );
  const { path } = pull.explain(bodies);
  pull(bodies.subarray(0, 100));
  print('kernel', path, bodies.at(5));
  printError('no function', () => kernel(5));
  printError('kernel past the end', () =>
    kernel((all) => all.at(2000).x, { onFallback: 'ignore' })(bodies),
  );
  if (path === 'as written') return;
  const pool = threads(2);
  await pool.run(pull, bodies);
  await pool.close();
  print('threads', bodies.at(5), await pool.run(pull, bodies).catch(String));
}

async function useArrow() {
  const Row = struct({ id: 'int64', name: { type: 'text', length: 4 }, at: shapes().Vec2 });
  const rows = Row.array([{ id: -1n, name: 'é', at: [1, 2] }]);
  const bytes = toArrow(rows);
  print('arrow', bytes.length, fromArrow(bytes), fromArrow(bytes, Row));
  for await (const batch of readArrow(writeArrow([rows, rows]), Row)) print('batch', batch);
  printError('cut file', () => fromArrow(bytes.subarray(0, 100)));
  printError('missing column', () => fromArrow(bytes, ntt(['mass'])));
}

function useValues() {
  const pair = tuple('a', tuple(1));
  print('value', `${pair}`, pair.type, pair.map(String), equals(pair, tuple('a', tuple(1))));
  print('cursor', pair.iterator().moveNext(), isKeptFromVue(pair.iterator()));
  const registered = Symbol.for('registered');
  print('hash', hash(pair), hash(registered), new Set([Symbol('a'), Symbol('a')].map(hash)).size);
  print('intern', intern(1, registered) === intern.from([1, registered]));
  printError('push', () => pair.push(1), MutabilityError);

  const matches = criteriaMatcher([String, optional(int), Array]);
  print('match', matches(pair), matches.explain(['a', 1.5]), isPairple(pair));
  // A minifier renames classes, so this prints no message that has the name of one of ours.
  const classes = [ntt(['x']), Map, tuple, record, Registry, MutabilityError];
  const instances = [classes[0](), new Map(), pair, record({}), new Registry()];
  print('match classes', ...classes.map((Class) => instances.map(elementMatcher(Class))));
  printError('no criteria', () => criteriaMatcher(5));
}

function useRecords() {
  const row = record({ price: '1,000.25', day: '29.02.2024', name: 'Zoë' });
  print('record', row, row.getBigDecimal('price'), row.getDateWithPattern('day', 'dd.MM.yyyy'));
  print('select', row.select("?[key matches 'n.*']"), isKeptFromVue(record.builder()));
  print('reader', record.reader(['x', 'y']).toArray(ntt(['y']), [['1', '2']]));
  printError('no integer', () => row.getInt('name'), ConversionError);
  printError('bad date', () => record({ day: '2023-02-29' }).getDate('day'), ConversionError);
  printError('bad selector', () => row.select("?[key matches '(']"));
  printError('bad locale', () => record({}, { locale: 'no such locale' }));
  printError('bad zone', () => record({}, { timeZone: 'Nowhere/Land' }));
}

function useBinary() {
  const Note = schema({ name: 'Note', fields: { text: 'string', id: 'int64' } });
  const registry = new Registry().register(Note);
  const [rows, wire, note] = [rowCodec(Note), wireCodec(registry), { text: 'café', id: -5n }];
  const frame = wire.decode(wire.builder(Note).put('text', 'é').put('id', 1n).build());
  print('binary', [...rows.encode(note)], rows.decode(rows.encode(note)), frame.toObject());
  print(
    'frozen and marked',
    Object.isFrozen(Note),
    [registry, frame, wire.builder(Note)].map(isKeptFromVue),
  );
  printError('cut row', () => rows.decode(rows.encode(note).subarray(0, 9)), BinaryError);
  printError('wrong value', () => wire.encode(Note, { ...note, text: 1 }));
  printError('unknown frame', () => wireCodec([]).decode(wire.encode(Note, note)), BinaryError);
  printError('bad default', () =>
    schema({ name: 'N', fields: { a: { type: 'uint8', default: 256 } } }),
  );
}

function useHelp() {
  const Point = ntt(['x']);
  const topics = ['key2ind', 'sortby', 5, Point, Point.array(1), struct, sum, Registry, tuple()];
  print('help', ...topics.map((topic) => helpText(topic).split('\n')[0]));
}

async function useEveryEntry() {
  for (const use of [
    useTuples,
    useArrays,
    useMath,
    useStructs,
    useWgsl,
    useBulk,
    useKernels,
    useArrow,
    useValues,
    useRecords,
    useBinary,
    useHelp,
  ])
    await use();
}

// Generated code and closures are two bodies of code, and a bundler may harm either.
await useEveryEntry();
configure({ codegen: false });
await useEveryEntry();
