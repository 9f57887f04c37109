import { rowCodec, schema, wireCodec } from '../../dist/binary.js';
import { memoryInUse, require } from '../node-support.js';
import { loadCore } from '../support.js';

const FIELDS = {
  id: 'uint32',
  name: 'string',
  email: 'string',
  age: 'uint8',
  score: 'float64',
  rank: 'int32',
  active: 'bool',
};
const MESSAGES = Array.from({ length: 64 }, (_, i) => ({
  id: 100_000 + i,
  name: `Ada ${i}`,
  email: `ada${i}@example.com`,
  age: 20 + i,
  score: i + 0.25,
  rank: i - 9,
  active: i % 2 === 0,
}));

/** A dozen other schemas go through both formats first. */
async function userSchema(codegen, extraFields = {}) {
  await loadCore(codegen);
  const types = ['int8', 'uint16', 'int32', 'float32', 'float64', 'uint32'];
  for (let i = 0; i < 12; i++) {
    const Other = schema({
      name: `Other${i}`,
      fields: { [`n${i}`]: types[i % 6], [`s${i}`]: 'string', b: 'bool' },
    });
    const [rows, wire] = [rowCodec(Other), wireCodec(Other)];
    const [values, read] = [{ [`n${i}`]: i, [`s${i}`]: 'text', b: true }, rows.reader(i % 3)];
    for (let pass = 0; pass < 200; pass++) {
      rows.decode(rows.encode(values));
      read(rows.encode(values));
      wire.decode(wire.encode(Other, values)).toObject();
    }
  }
  return schema({ namespace: 'app', name: 'User', fields: { ...extraFields, ...FIELDS } });
}

const row = (codegen, options) => async () => rowCodec(await userSchema(codegen), options);
const wire = (codegen, options) => async () => {
  const User = await userSchema(codegen);
  const codec = wireCodec(User, options);
  return {
    encode: (values) => codec.encode(User, values),
    encodeInto: (target, byteOffset, values) => codec.encodeInto(target, byteOffset, User, values),
    decode: (bytes) => codec.decode(bytes).toObject(),
  };
};

const POOLED = { pooled: true };

/** Each gives `encode` to bytes and `decode` from them. */
const CODECS = {
  protobufjs() {
    const source = `syntax = "proto3"; message User {
      uint32 id = 1; string name = 2; string email = 3; uint32 age = 4; double score = 5; sint32 rank = 6; bool active = 7; }`;
    const User = require('protobufjs').parse(source).root.lookupType('User');
    return {
      encode: (values) => User.encode(values).finish(),
      decode: (bytes) => User.decode(bytes),
    };
  },
  msgpackr() {
    const packr = new (require('msgpackr').Packr)({ structures: [] });
    return { encode: (values) => packr.pack(values), decode: (bytes) => packr.unpack(bytes) };
  },
  JSON: () => ({
    encode: (values) => Buffer.from(JSON.stringify(values)),
    decode: (bytes) => JSON.parse(bytes.toString()),
  }),
  // The peers pool their results too.
  row: row(true, POOLED),
  wire: wire(true, POOLED),
  'row, no codegen': row(false, POOLED),
  'wire, no codegen': wire(false, POOLED),
};
const PEERS = ['protobufjs', 'msgpackr', 'JSON'];

const each = (names, use) =>
  Object.fromEntries(names.map((name) => [name, async () => use(await CODECS[name]())]));
const plain = (message) => Object.keys(FIELDS).map((field) => message[field]);

function encoding({ encode, decode }) {
  const kept = [...MESSAGES];
  return (count) => {
    for (let i = 0; i < count; i++) kept[i & 63] = encode(MESSAGES[i & 63]);
    return plain(decode(kept[0]));
  };
}

function encodingInto({ encodeInto, decode }) {
  const [target, lengths] = [new Uint8Array(64 * 128), new Int32Array(64)];
  return (count) => {
    for (let i = 0; i < count; i++)
      lengths[i & 63] = encodeInto(target, (i & 63) * 128, MESSAGES[i & 63]);
    return plain(decode(target.subarray(0, lengths[0])));
  };
}

const decodingCase = (codec) => ({
  contenders: {
    pooled: async () => decoding(await codec(true, POOLED)()),
    'by default': async () => decoding(await codec(true)()),
  },
});

const deliveryCase = (codec) => ({
  contenders: {
    pooled: async () => encoding(await codec(true, POOLED)()),
    'by default': async () => encoding(await codec(true)()),
    encodeInto: async () => encodingInto(await codec(true)()),
  },
});

/** A schema with each of its earlier versions. */
function versions(count) {
  const schemas = [schema({ name: 'Grown', fields: { id: 'uint32' } })];
  while (schemas.length < count)
    schemas.push(
      schemas.at(-1).addVersion({ [`f${schemas.length}`]: { type: 'int8', default: 0 } }),
    );
  return schemas;
}

const readingInTurn = (count) => () => {
  const schemas = versions(count);
  const filler = (one) => Object.fromEntries(one.fields.map((field) => [field, 1]));
  const rows = schemas.map((one) => rowCodec(one).encode(filler(one)));
  const idOf = rowCodec(schemas.at(-1)).reader('id');
  return (reads) => {
    let sum = 0;
    for (let i = 0; i < reads; i++) sum += idOf(rows[i % count]);
    return sum;
  };
};

const addingVersions = (count) => () => (passes) => {
  for (let pass = 1; pass < passes; pass++) versions(count);
  return versions(count).at(-1).fields[1];
};

function decoding({ encode, decode }) {
  const [inputs, kept] = [MESSAGES.map((message) => encode(message)), [...MESSAGES]];
  return (count) => {
    for (let i = 0; i < count; i++) kept[i & 63] = decode(inputs[i & 63]);
    return plain(kept[5]);
  };
}

const summing = (inputs, scoreOf) => (count) => {
  let sum = 0;
  for (let i = 0; i < count; i++) sum += scoreOf(inputs[i & 63]);
  return sum;
};

const reading = (columns) => async () => {
  const extra = Object.fromEntries(
    Array.from({ length: columns - 7 }, (_, i) => [
      `c${i}`,
      { type: i % 2 ? 'string' : 'float64', optional: true },
    ]),
  );
  const rows = rowCodec(await userSchema(true, extra));
  return summing(MESSAGES.map(rows.encode), rows.reader('score'));
};

/** Sends frames through both streams; gives the time a frame, and the most memory held meanwhile. */
async function stream(count, weigh) {
  const User = await userSchema(true);
  const codec = wireCodec(User);
  let [sent, sum, peak] = [0, 0, 0];
  const source = new ReadableStream({
    pull: (controller) =>
      sent < count ? controller.enqueue(MESSAGES[sent++ & 63]) : controller.close(),
  });
  const [before, start] = [memoryInUse(), performance.now()];
  for await (const frame of source
    .pipeThrough(codec.encodeStream(User))
    .pipeThrough(codec.decodeStream())) {
    sum += frame.get('age');
    if (weigh && sent % (count / 10) === 0) peak = Math.max(peak, memoryInUse() - before);
  }
  return {
    value: weigh ? peak / 1000 : ((performance.now() - start) * 1e6) / count,
    check: Math.floor(sum / count),
  };
}

const streamCase = (weigh) => ({
  rounds: weigh ? 1 : 2,
  contenders: {
    '100,000': () => stream(100_000, weigh),
    '1,000,000': () => stream(1_000_000, weigh),
  },
  targets: [{ who: '1,000,000', atMost: 1.5, of: '100,000' }],
});

const targets = [
  { who: 'row', faster: 1, than: PEERS },
  { who: 'wire', atMost: 1.5, of: 'protobufjs' },
  { who: 'wire', faster: 1, than: 'JSON' },
];

export default [
  {
    title: 'A message of seven fields',
    cases: {
      encode: { contenders: each(Object.keys(CODECS), encoding), targets },
      decode: { contenders: each(Object.keys(CODECS), decoding), targets },
    },
  },
  {
    title: 'Where a message goes',
    cases: {
      'encoding a row': deliveryCase(row),
      'encoding a frame': deliveryCase(wire),
      'decoding a frame': decodingCase(wire),
    },
  },
  {
    title: 'Many versions',
    cases: {
      'reading rows of each in turn': {
        contenders: {
          '250 versions': readingInTurn(250),
          '260 versions': readingInTurn(260),
          '2,000 versions': readingInTurn(2000),
        },
        targets: [{ who: '260 versions', atMost: 1.5, of: '250 versions' }],
      },
      '`addVersion`': {
        per: { '250 versions': 250, '2,000 versions': 2000 },
        checkRuns: 1,
        contenders: { '250 versions': addingVersions(250), '2,000 versions': addingVersions(2000) },
        targets: [{ who: '2,000 versions', atMost: 2, of: '250 versions' }],
      },
    },
  },
  {
    title: 'One float64 of a message',
    cases: {
      'read the score': {
        contenders: {
          reader: reading(7),
          'reader, 200 columns': reading(200),
          ...each(PEERS, ({ encode, decode }) =>
            summing(
              MESSAGES.map((message) => encode(message)),
              (bytes) => decode(bytes).score,
            ),
          ),
        },
        targets: [
          { who: 'reader', faster: 10, than: PEERS },
          { who: 'reader, 200 columns', atMost: 1.2, of: 'reader' },
        ],
      },
    },
  },
  {
    title: 'Frames through both streams',
    unit: 'ns a frame',
    cases: { 'streaming time': streamCase(false) },
  },
  {
    title: 'Most memory held while streaming',
    unit: 'KB',
    cases: { 'streaming memory': streamCase(true) },
  },
];
