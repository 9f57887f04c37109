import manual from '../../docs/repl.txt';

/** One section of docs/repl.txt: signatures at the margin, and an indented text. */
export interface Entry {
  /** Such as `tuple.sort`; one for each signature. */
  readonly topics: readonly string[];
  readonly text: string;
  /** The statements of its example, without their prompts. */
  readonly example: readonly string[];
}

function parseEntry(text: string): Entry {
  const topics = new Set(text.match(/^[\w.]+/gm));
  const statements = text.match(/^ {4}> .*(?:\n {4}\.\.\. .*)*/gm) ?? [];
  return {
    topics: [...topics],
    text,
    example: statements.map((statement) => statement.replace(/^ {4}(?:>|\.\.\.) /gm, '')),
  };
}

let entries: readonly Entry[] | undefined;

export function allEntries(): readonly Entry[] {
  entries ??= manual
    .replaceAll('\r', '')
    .trim()
    .split(/\n\n+(?=\S)/)
    .map(parseEntry);
  return entries;
}

export function allTopics(): string[] {
  return allEntries().flatMap((entry) => entry.topics);
}

/** `tuple.sort` is the member `sort` of the owner `tuple`. An export has the owner `''`. */
export function splitTopic(topic: string): [owner: string, member: string] {
  const dot = topic.lastIndexOf('.');
  return [topic.slice(0, Math.max(dot, 0)), topic.slice(dot + 1)];
}

export function membersOf(owner: string): string[] {
  return allTopics()
    .map(splitTopic)
    .flatMap(([of, member]) => (of === owner ? [member] : []));
}

/** Kinds of object that have the members of another, beside their own. */
const PARENTS = new Map([
  ['structArray', 'array'],
  ['mesh', 'structArray'],
  ['list', 'structArray'],
]);

/** An owner, and those whose members it has too. */
export function lineOf(owner: string): string[] {
  const parent = PARENTS.get(owner);
  return parent ? [owner, ...lineOf(parent)] : [owner];
}

/** The entries of a topic, or of every member by that name. */
export function entriesNamed(name: string): Entry[] {
  const [owner, member] = splitTopic(name);
  const holder = lineOf(owner).find((one) => membersOf(one).includes(member));
  const wanted = owner && holder ? `${holder}.${member}` : name;
  const matches = (topic: string): boolean => topic === wanted || topic.endsWith(`.${wanted}`);
  return allEntries().filter((entry) => entry.topics.some(matches));
}
