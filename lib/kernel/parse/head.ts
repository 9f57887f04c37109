import { Names } from '../names.ts';
import { scopeOf } from '../opened.ts';
import { Declined } from '../reasons.ts';
import type { HeadRead } from './head-reads.ts';
import { pathsOf, readsOf } from './head-reads.ts';
import { withOuterText } from './outer-text.ts';
import type { Parsed } from './parse.ts';
import type { Binding } from './scopes.ts';
import type { Node, NodeOf } from './syntax.ts';
import { childrenOf, contains, isFunction, lineOf, targetsOf } from './syntax.ts';

/**
 * A function's parameters, and the declarations at its top that only take those apart. They run as
 * written, and the rest is compiled for the values that they give. So a getter runs once, and what
 * it gave can still be specialised.
 */
export interface Head {
  /** The variables that the rest is given. The last is `this`, if the function uses that. */
  readonly bindings: readonly Binding[];
  /** Whether those are just the function's parameters, so that there is nothing to run. */
  readonly isPlain: boolean;
  /** For an opened function: the name under which the texts here have that very closure. */
  readonly closure: string | undefined;
  /** Those that the texts have been made with. */
  readonly names: Names;
  readonly parameters: string;
  readonly declarations: string;
  /** The values that it takes out of objects. */
  readonly reads: readonly HeadRead[];
  /** The statements of the rest, or the expression that an arrow function gives. */
  readonly rest: readonly Node[];
  readonly restText: string;
}

const ONLY_READS =
  /^(Identifier|MemberExpression|ObjectPattern|ArrayPattern|Property|VariableDeclarator|ChainExpression)$/;

const isConstant = (node: Node): boolean =>
  !contains(node, ({ type }) => !/^(Literal|UnaryExpression|BinaryExpression)$/.test(type));

/** Whether a node only takes values apart, perhaps with constants as their defaults. */
function onlyReads(node: Node): boolean {
  if (node.type === 'AssignmentPattern' || node.type === 'LogicalExpression')
    return onlyReads(node.left) && (isConstant(node.right) || onlyReads(node.right));
  return ONLY_READS.test(node.type) && childrenOf(node).every(onlyReads);
}

export function headOf(parsed: Parsed): Head {
  const { root, text, bindingOf, declaredIn, isOpened } = parsed;
  const names = new Names(text);
  const closure = isOpened ? names.fresh('closure') : undefined;
  const scope = isOpened ? `${names.of(scopeOf, 'scopeOf')}(${closure})` : '';
  const slice = (node: Node): string => withOuterText(parsed, node, scope, names);
  const receiver = declaredIn.get(root)?.get('this');
  const bindingsIn = (pattern: Node): Binding[] =>
    targetsOf(pattern).map((target) => bindingOf.get(target)!);
  const bindings = new Set(root.params.flatMap(bindingsIn));
  const usesOthers = (node: Node, own: readonly Binding[] = []): boolean =>
    contains(node, (inner) => {
      const binding = bindingOf.get(inner);
      return (
        isFunction(inner) ||
        /Class/.test(inner.type) ||
        // A function of a parameter's name replaces it once the body begins.
        (binding?.kind === 'function' && inner.start > root.body.start) ||
        (!!binding?.outer && inner.start >= root.body.start) ||
        (!!binding &&
          !binding.outer &&
          !bindings.has(binding) &&
          binding !== receiver &&
          !own.includes(binding))
      );
    });
  const odd = root.params.find((parameter) => usesOthers(parameter));
  if (odd || bindings.size < root.params.flatMap(bindingsIn).length) {
    throw new Declined(
      lineOf(odd ?? root),
      'A parameter that is repeated, or has a function as its default, is not compiled.',
    );
  }

  const reads = root.params
    .flatMap((pattern, index) => readsOf(pattern, [[`arguments[${index}]`]]))
    .map(({ name, path: [object, ...keys] }): HeadRead => {
      const outer = [...bindingOf.values()].find((one) => one.outer && one.name === object)?.outer;
      return { name, path: [outer ? `${scope}(${outer.at})` : object, ...keys] };
    });
  const rest: Node[] = root.body.type === 'BlockStatement' ? [...root.body.body] : [root.body];
  const directives = rest.filter((node) => 'directive' in node).length;
  const declarations = rest.splice(0, directives).map((node) => `${slice(node)};`);
  const isStrictInside = directives > 0 && /use strict/.test(declarations.join());
  const isSingle = (binding: Binding): boolean =>
    binding.declarations === 1 && !bindings.has(binding);
  for (let first = rest[0]; first?.type === 'VariableDeclaration'; first = rest[0]) {
    const [declarator, ...others] = first.declarations as [NodeOf<'VariableDeclarator'>];
    const own = bindingsIn(declarator.id);
    if (
      !declarator.init ||
      !onlyReads(declarator) ||
      !own.every(isSingle) ||
      usesOthers(declarator, own)
    )
      break;
    declarations.push(`${first.kind} ${slice(declarator)};`);
    reads.push(...readsOf(declarator.id, pathsOf(declarator.init)));
    for (const binding of own) bindings.add(binding);
    if (others.length === 0) rest.shift();
    else rest[0] = { ...first, declarations: others };
  }

  const restTexts = rest.map((node) => {
    if (node === root.body) return `return (${slice(node)});`;
    if (node.type !== 'VariableDeclaration') return `${slice(node)};`;
    return `${node.kind} ${node.declarations.map(slice).join(', ')};`;
  });
  const isPlain =
    declarations.length === directives && root.params.every(({ type }) => type === 'Identifier');
  return {
    bindings: [...bindings, ...(receiver ? [receiver] : [])].filter(
      (binding) => declaredIn.get(root)?.get(binding.name) === binding,
    ),
    isPlain,
    closure,
    names,
    parameters: root.params.map(slice).join(', '),
    declarations: declarations.slice(directives).join('\n'),
    reads,
    rest,
    restText: (isStrictInside ? "'use strict';" : '') + restTexts.join('\n'),
  };
}
