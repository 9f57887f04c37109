import type { Expression, LoopStatement, TextPart, Tree } from './tree.ts';

export const isLoop = (tree: Tree): tree is LoopStatement =>
  'step' in tree && (tree.step === 'loop' || tree.step === 'each');

const NONE: readonly Tree[] = [];

const isTree = (part: TextPart | undefined): part is Tree =>
  typeof part === 'object' && ('op' in part || 'step' in part);

function operandsOf(value: Expression): readonly Tree[] {
  switch (value.op) {
    case 'assign':
      return [value.value];
    case 'unary':
      return [value.operand];
    case 'binary':
      return [value.left, value.right];
    case 'conditional':
      return [value.test, value.yes, value.no];
    case 'sequence':
      return value.items;
    case 'math':
      return value.args;
    case 'block':
      return [value.body, value.result];
    case 'read':
      return [value.object, value.key];
    case 'write':
      return [value.object, value.key, value.value];
    case 'position':
      return [value.index];
    case 'element':
      return [value.at, value.index];
    case 'store':
      return [value.at, value.value];
    case 'text':
      return value.parts.filter(isTree);
    default:
      return 'at' in value ? [value.at] : NONE;
  }
}

/** The expressions and statements inside one, in the order in which they first run. */
export function subtrees(tree: Tree): readonly Tree[] {
  if ('op' in tree) return operandsOf(tree);
  switch (tree.step) {
    case 'steps':
      return tree.body;
    case 'if':
      return [tree.test, tree.yes, tree.no].filter(isTree);
    case 'loop':
      return [tree.test, tree.body, tree.update].filter(isTree);
    case 'finally':
      return [tree.body, tree.last];
    case 'each':
      return [tree.body];
    case 'text':
      return tree.parts.filter(isTree);
    case 'switch':
      return [tree.value, ...tree.cases.flatMap(({ test, body }) => [test, body].filter(isTree))];
    case 'jump':
      return NONE;
    default:
      return tree.value ? [tree.value] : NONE;
  }
}

export function forEachIn(tree: Tree, visit: (inner: Tree) => void): void {
  visit(tree);
  for (const inner of subtrees(tree)) forEachIn(inner, visit);
}

/** The loops in a tree that have no other of its loops around them. */
export const loopsDirectlyIn = (tree: Tree): LoopStatement[] =>
  subtrees(tree).flatMap((inner) => (isLoop(inner) ? [inner] : loopsDirectlyIn(inner)));

/** The keys of a node that hold its subtrees, in their order. */
const KEYS = [
  'test',
  'object',
  'key',
  'at',
  'index',
  'left',
  'right',
  'operand',
  'value',
  'items',
  'args',
  'yes',
  'no',
  'body',
  'update',
  'last',
  'result',
];

/** The same node with each of its subtrees changed, in the order in which they run. Text stays as it is. */
export function mapSubtrees<Node extends Tree>(tree: Node, change: (inner: Tree) => Tree): Node {
  const copy: Record<string, unknown> = { ...tree };
  const changed = (part: unknown): unknown =>
    isTree(part as TextPart) ? change(part as Tree) : part;
  if ('op' in tree && tree.op === 'constant') return tree;
  for (const key of KEYS) {
    const part = copy[key];
    if (part) copy[key] = Array.isArray(part) ? part.map(changed) : changed(part);
  }
  if ('cases' in tree)
    copy.cases = tree.cases.map(({ test, body }) => ({ test, body: change(body) }));
  return copy as Node;
}
