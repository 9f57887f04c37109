import { namedtypedtuple } from 'named-typed-tuple';
import {
  type Frame,
  type Infer,
  Registry,
  rowCodec,
  type Schema,
  schema,
  wireCodec,
} from 'named-typed-tuple/binary';
import { accepts, typeOf } from './same.js';

const Point = namedtypedtuple(['x', 'y'], { dtype: 'float32' });
const User = schema({
  namespace: 'app',
  name: 'User',
  fields: { id: 'uint32', email: { type: 'string', optional: true }, home: Point },
}).addVersion({ score: { type: 'float64', default: 0 } });
const Team = schema({
  name: 'Team',
  fields: { lead: User, members: [User], ids: 'int64[]', tags: 'string[]' },
}).addVersion({ since: 'timestamp' });

declare const user: Infer<typeof User>;
typeOf(user).is<{
  id: number;
  email: string | null;
  home: typeof Point.prototype;
  score: number;
}>();
declare const team: Infer<typeof Team>;
typeOf(team.members[0]!.home.x).is<number>();
typeOf(team.ids).is<BigInt64Array<ArrayBuffer>>();
typeOf(team.tags).is<string[]>();
typeOf(team.since).is<Date | null>();
accepts<Schema[]>([User, Team]);

const wire = wireCodec([User, Team]);
accepts<BufferSource>(wire.encode(Team, team));
const bytes = wire.encode(User, { id: 1, home: [1, 2] });
const frame = wire.decode(bytes);
if (frame.is(User)) typeOf(frame.get('email')).is<string | null>();
else typeOf(frame.get('tags')).is<string[]>();
typeOf(wireCodec(User).decode(bytes).toObject().id).is<number>();
const unknownFrame = wireCodec(new Registry().register(User)).decode(bytes);
typeOf(unknownFrame.get('anything')).is<unknown>();
if (unknownFrame.is(User)) {
  typeOf(unknownFrame.get('id')).is<number>();
  typeOf(unknownFrame.toObject().id).is<number>();
}
accepts<Frame>(frame);
wire.builder(User).put('id', 1).put('email', null).build();
wire.encodeStream().writable.getWriter().write({ schema: User, values: user });
new Response(bytes).body!.pipeThrough(wire.decodeStream());
// @ts-expect-error: id is missing
wire.encode(User, { home: [1, 2] });
// @ts-expect-error: no such field
wire.encode(User, { id: 1, home: [1, 2], nick: '' });
// @ts-expect-error: not a number
wire.builder(User).put('id', '1');
// @ts-expect-error: no such type
schema({ name: 'T', fields: { a: 'u8' } });

const rows = rowCodec(User);
typeOf(rows.decode(rows.encode(user))).is<Infer<typeof User>>();
typeOf(rows.reader('score')(bytes)).is<number>();
typeOf(rowCodec(User.dropField('home').dropField('email')).decode(bytes)).is<{
  id: number;
  score: number;
}>();
rowCodec(schema({ name: 'T', bitemporal: true, fields: { a: 'json' } })).encodeBitemporal(
  1n,
  2n,
  3n,
  { a: [{ b: null }] },
);
// @ts-expect-error: a row needs its score
rows.encode({ id: 1, home: [1, 2] });
// @ts-expect-error: no such field
rows.get(bytes, 'nick');
// @ts-expect-error: no such field
User.dropField('nick');

declare const columns: Record<string, 'int8' | 'string'>;
rowCodec(schema({ name: 'T', fields: columns })).encode({ any: 1 });

for (const each of wire.decodeAll(bytes))
  typeOf(each.toObject()).is<Infer<typeof User> | Infer<typeof Team>>();
export const resend = <S extends Schema>(type: S, values: Infer<S>) => wire.encode(type, values);
interface Settings {
  dark: boolean;
}
declare const settings: Settings;
rowCodec(schema({ name: 'T', fields: { settings: 'json' } })).encode({ settings });
// @ts-expect-error: it would read as the default
wire.encode(User, { id: 1, home: [1, 2], score: null });

const Blob = schema({ name: 'Blob', fields: { data: 'bytes', samples: 'int16[]', at: Point } });
const blobs = wireCodec(Blob, { pooled: true, maxValues: 1000 });
const blob = blobs.decode(bytes);
accepts<BufferSource[]>([blob.get('data'), blob.get('samples'), blob.get('at'), blob.payload]);
accepts<BufferSource>(blobs.encode(Blob, blob));
typeOf(blobs.encodeInto(bytes, 0, Blob, blob.toObject())).is<number>();
// @ts-expect-error: the values are still checked
rows.encodeInto(bytes, 0, { id: 'one' });
