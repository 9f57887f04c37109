import { definitionOf } from '../struct/fields.ts';
import type { Struct, StructFields } from '../struct/types.ts';
import { quote } from '../support/errors.ts';
import { familyOf } from '../typed/constructor.ts';
import { isTuple, type TupleType, TYPE } from '../typed/model.ts';
import {
  allEntries,
  allTopics,
  type Entry,
  entriesNamed,
  lineOf,
  membersOf,
  splitTopic,
} from './entries.ts';
import { exportTopic, methodTopics, ownerOf } from './identify.ts';
import { ENTRIES } from './library.ts';
import { suggest } from './suggest.ts';

const LINE_WIDTH = 80;
const INDENT = '    ';

interface Answer {
  readonly found: boolean;
  readonly text: string;
}

function section(title: string, words: readonly string[]): string {
  const lines = [title];
  for (const word of words) {
    if (lines.length > 1 && lines.at(-1)!.length + word.length < LINE_WIDTH) {
      lines[lines.length - 1] += ` ${word}`;
    } else {
      lines.push(INDENT + word);
    }
  }
  return lines.join('\n');
}

function overview(): string {
  const owners = new Set(allTopics().map((topic) => splitTopic(topic)[0]));
  owners.delete('');
  return [
    "Ask by name, as in help('sort') or help('tuple.sort'), or pass the thing itself.",
    ...Object.entries(ENTRIES).map(([entry, exports]) => section(entry, Object.keys(exports))),
    section('named-typed-tuple/help', ['help', 'helpText']),
    ...[...owners].map(memberList),
  ].join('\n\n');
}

function memberList(owner: string): string {
  return section(`${owner}.*`, membersOf(owner));
}

/** The members of an object, each under the nearest owner that describes it. */
function memberLists(owner: string, object: object): string {
  const listed = new Set<string>();
  const lists = lineOf(owner).map((one) => {
    // A list of tuples has none of a struct array's own members.
    if (one === 'structArray' && !('attributes' in object)) return '';
    const members = membersOf(one).filter(
      (member) => one === owner || (member in object && !listed.has(member)),
    );
    for (const member of members) listed.add(member);
    return section(`${one}.*`, members);
  });
  return lists.filter(Boolean).join('\n\n');
}

function structSummary(type: Struct<StructFields>): string {
  const { name, fields, layout, byteLength, alignment } = type;
  const width = String(byteLength).length;
  const places = fields.map(
    (field) => `${INDENT}${String(type.offsetOf(field)).padStart(width)}  ${plainName(field)}`,
  );
  return [
    `${name}: a struct of ${byteLength} bytes in the layout ${layout}, aligned to ${alignment}`,
    ['Offsets and fields', ...places].join('\n'),
    section("Members, as in help('structType.array')", membersOf('structType')),
  ].join('\n\n');
}

const plainName = (field: string): string => (/^[\p{L}\d_$]+$/u.test(field) ? field : quote(field));

function typeSummary(
  owner: 'factory' | 'tuple',
  name: string,
  { fields, dtype }: TupleType,
): string {
  // `tuple.from` belongs to the function `tuple`, not to typed tuples.
  const members = membersOf(owner).filter((member) => owner === 'factory' || member !== 'from');
  return [
    `${name}: a ${owner} of dtype ${dtype}`,
    section('Fields', fields.map(plainName)),
    section(`Members, as in help('${owner}.${members[0]}')`, members),
  ].join('\n\n');
}

const joined = (entries: readonly Entry[]): string =>
  entries.map(({ text }) => text).join('\n\n\n');

function entriesOf(topics: readonly string[]): string {
  return joined(
    allEntries().filter((entry) => entry.topics.some((topic) => topics.includes(topic))),
  );
}

function aboutName(given: string): string {
  const name = given.replace(/\.\*$/, '');
  const [owner, member] = splitTopic(name);
  // In `Point.from`, the owner is a variable of the user's.
  const entries = entriesNamed(owner && membersOf(owner).length === 0 ? member : name);
  const members = name && membersOf(name).length > 0 ? memberList(name) : '';
  return [joined(entries), members].filter(Boolean).join('\n\n\n');
}

function aboutThing(thing: object): string {
  if (isTuple(thing)) return typeSummary('tuple', thing[TYPE].name, thing[TYPE]);
  const family = familyOf(thing);
  if (family) return typeSummary('factory', Reflect.get(thing, 'name'), family.own);
  if (definitionOf(thing)) return structSummary(thing as Struct<StructFields>);
  const exported = exportTopic(thing, { help, helpText });
  if (exported) return entriesOf([exported]);
  const owner = ownerOf(thing);
  if (owner) return memberLists(owner, thing);
  return typeof thing === 'function' ? entriesOf(methodTopics(thing)) : '';
}

export function notFound(topic: unknown): string {
  const hint =
    typeof topic === 'string'
      ? `Did you mean ${suggest(topic).join(' or ')}?`
      : 'help() lists the topics.';
  return `There is no help for ${quote(topic)}. ${hint}`;
}

export function answer(topic: unknown): Answer {
  if (topic === undefined || (typeof topic === 'string' && topic.trim() === '')) {
    return { found: true, text: overview() };
  }
  const text =
    typeof topic === 'string'
      ? aboutName(topic.trim())
      : Object(topic) === topic && aboutThing(topic as object);
  return { found: Boolean(text), text: text || notFound(topic) };
}

/**
 * The help for a name, or for the thing itself; with no topic, a list of the topics.
 *
 * @example
 * helpText('tuple.sort').startsWith('tuple.sort('); // => true
 */
export function helpText(topic?: unknown): string {
  return answer(topic).text;
}

/**
 * Prints `helpText(topic)` to the console.
 *
 * @example
 * help(Point.from);
 */
export function help(topic?: unknown): void {
  console.log(helpText(topic));
}
