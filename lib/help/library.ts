import type * as arrow from '../arrow/index.ts';
import * as binary from '../binary/index.ts';
import * as bulk from '../bulk/index.ts';
import * as core from '../index.ts';
import * as kernels from '../kernel/index.ts';
import * as match from '../match/index.ts';
import * as math from '../math/index.ts';
import { canShare } from '../memory/allocate.ts';
import * as records from '../record/index.ts';
import * as structs from '../struct/index.ts';
import * as values from '../value/index.ts';
import * as wgsl from '../wgsl/index.ts';

const { default: _, ...typed } = core;

/** Known by name alone, since importing them needs a TextDecoder, which some hosts lack. */
export const ARROW_EXPORTS: Readonly<Record<keyof typeof arrow, object>> = {
  fromArrow: {},
  readArrow: {},
  toArrow: {},
  writeArrow: {},
};

/** The exports of every entry but this one, by the entry's name. */
export const ENTRIES: Readonly<Record<string, object>> = {
  'named-typed-tuple': typed,
  'named-typed-tuple/math': math,
  'named-typed-tuple/bulk': bulk,
  'named-typed-tuple/struct': structs,
  'named-typed-tuple/wgsl': wgsl,
  'named-typed-tuple/kernel': kernels,
  // Known by name alone too, since it runs only where a bundler does.
  'named-typed-tuple/plugin': { kernels: {} },
  'named-typed-tuple/arrow': ARROW_EXPORTS,
  'named-typed-tuple/value': values,
  'named-typed-tuple/match': match,
  'named-typed-tuple/record': records,
  'named-typed-tuple/binary': binary,
};

/** Objects of the same kinds as below, with fewer members. */
export const smallerSamples = (): [kind: string, sample: object][] => [
  ['math', math.vectorMath(core.namedtypedtuple(['x']))],
  ['matrix', math.matrixMath(math.shapes().Mat2)],
  ['matrix', math.matrixMath(math.shapes().Mat3)],
];

/** One object of each kind that has members, under the name its topics begin with. */
export function createSamples(): Record<string, object> {
  const factory = core.namedtypedtuple(['x']);
  const vertex = core.interleave({ factory });
  const structType = structs.struct({ x: { type: 'int8', length: 1 } });
  const schema = binary.schema({ name: '', fields: { x: 'bool' } });
  const [wire, rows] = [binary.wireCodec(schema), binary.rowCodec(schema)];
  return {
    factory,
    tuple: factory(),
    array: factory.array(1),
    ref: factory.array(1).at(0),
    vertex,
    mesh: vertex.array(1),
    shapes: math.shapes(),
    math: math.vectorMath(core.namedtypedtuple(['x', 'y', 'z'])),
    quat: math.quatMath(math.shapes().Quat),
    matrix: math.matrixMath(math.shapes().Mat4),
    arena: bulk.arena(0),
    structType,
    structArray: structType.array(1),
    structRef: structType(),
    fixedArray: structType().x,
    list: structs.list(structType),
    kernelFunction: kernels.kernel(() => 0),
    pool: canShare() ? kernels.threads(1) : {},
    valueTuple: values.tuple(),
    cursor: values.tuple().iterator(),
    space: values.tupleSpace(),
    intern: values.tupleSpace(),
    matcher: match.criteriaMatcher([]),
    record: records.record.builder().buildMutable(),
    recordReader: records.record.reader([]),
    recordBuilder: records.record.builder(),
    schema,
    registry: new binary.Registry(),
    wire,
    frameBuilder: wire.builder(schema),
    frame: wire.decode(wire.encode(schema, { x: true })),
    rows,
    'rows.layout': rows.layout,
  };
}
