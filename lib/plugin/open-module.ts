import type { Description } from '../kernel/opened.ts';
import { REGISTER } from '../kernel/opened.ts';
import { parseKey } from '../kernel/parse/parse.ts';
import type { FunctionNode, Node, NodeOf } from '../kernel/parse/syntax.ts';
import { contains, forEachNode, isFunction, isWithin, pathOf } from '../kernel/parse/syntax.ts';
import { Declined } from '../kernel/reasons.ts';
import { literal } from '../support/codegen.ts';
import type { Member } from './edits.ts';
import { Edits, memberKey } from './edits.ts';
import { outerNamesOf, scopeCode } from './outer-names.ts';
import type { Module } from './parse-module.ts';
import { isMember, parseModule } from './parse-module.ts';
import { fileNameOf, lineFinder } from './places.ts';
import { Reachable } from './reachable.ts';
import { sourceOf } from './source.ts';

// Opens the functions of one module to the compiler.

const ENTRY = 'named-typed-tuple/kernel';
const DIRECTIVE = 'use kernel';

export const SCRIPTS = /\.[cm]?[jt]sx?(\?|$)/;
/** A quick test, before a file is parsed. */
export const MAY_BE_OPEN = /(['"])(named-typed-tuple\/kernel|use kernel)\1/;

export interface Host {
  earlierMap(): unknown;
  warn(message: string): void;
}

function importsKernel(node: Node): boolean {
  const isRequire =
    node.type === 'CallExpression' && Reflect.get(node.callee, 'name') === 'require';
  const source: Node | undefined = isRequire ? node.arguments[0] : Reflect.get(node, 'source');
  return source?.type === 'Literal' && source.value === ENTRY;
}

/** Those that are sure to be there once the class or the object is made. */
function lastingMembers(all: readonly Node[]): Member[0][] {
  const slotOf = (node: Node): string => `${Reflect.get(node, 'static')} ${memberKey(node)}`;
  const isHidden = (member: Member[0], later: Node): boolean =>
    later.type === 'SpreadElement' ||
    (Reflect.get(later, 'computed') && !pathOf(Reflect.get(later, 'key'))?.startsWith('Symbol.')) ||
    (slotOf(later) === slotOf(member) &&
      [member.kind, Reflect.get(later, 'kind')].sort().join() !== 'get,set');
  return all
    .filter(isMember)
    .filter((member) => member.kind !== 'constructor' && memberKey(member) !== undefined)
    .filter(
      (member) => !all.slice(all.indexOf(member) + 1).some((later) => isHidden(member, later)),
    );
}

function openFunctions(
  module: Module,
  edits: Edits,
  describe: (fn: FunctionNode) => string | undefined,
): void {
  const { program, parents, types } = module;
  forEachNode(program, (node) => {
    const isOwner =
      node.type === 'ObjectExpression' || /^Class(Declaration|Expression)$/.test(node.type);
    if (
      !(isOwner || isFunction(node)) ||
      [...types.namespaces.keys()].some((block) => isWithin(node, block))
    )
      return;
    if (isFunction(node)) {
      const parent = parents.get(node)!;
      const opening = !(isMember(parent) && parent.value === node) && describe(node);
      if (opening) edits.openFunction(node, opening);
      return;
    }
    const owner = node as NodeOf<'ObjectExpression' | 'ClassDeclaration' | 'ClassExpression'>;
    const all: readonly Node[] =
      owner.type === 'ObjectExpression' ? owner.properties : owner.body.body;
    // A decorator may replace any of them.
    if ([owner, ...all].some((one) => Reflect.get(one, 'decorators')?.length)) return;
    const members = lastingMembers(all).flatMap((member): Member[] => {
      const opening = describe(member.value as FunctionNode);
      return opening ? [[member, opening]] : [];
    });
    if (members.length > 0) edits.openMembers(owner, members);
  });
}

function describer(
  module: Module,
  file: string,
  prefix: string,
  host: Host,
): (fn: FunctionNode) => string | undefined {
  const reachable = new Reachable(module);
  const lineAt = lineFinder(module.code, host.earlierMap());
  return (fn) => {
    const source = reachable.functions.has(fn) && sourceOf(module, fn);
    const names = source && outerNamesOf(module, fn);
    if (!names) return undefined;
    const lines = source.starts.map(lineAt);
    const description: Description = [
      fileNameOf(file),
      lines.every((line, at) => line === lines[0]! + at) ? lines[0]! : lines,
      [...names].map(([name, { sort }]) => [name, sort]),
      module.isStrict,
      reachable.kernels.get(fn) || fn.id?.name || reachable.nameOf(fn),
    ];
    const text = `${JSON.stringify(description)}\n${source.text}`;
    // A kernel that cannot be compiled still needs its place, for the warning.
    if (parseKey(text) instanceof Declined && !reachable.kernels.has(fn)) return undefined;
    return `${literal(text)}, ${scopeCode(names, prefix)}`;
  };
}

/** `undefined` if the module stays as it is. */
export function openModule(
  code: string,
  id: string,
  host: Host,
): { code: string; map: string } | undefined {
  const file = id.replace(/\?.*/, '');
  if (code.includes(REGISTER)) return undefined;
  let module: Module;
  try {
    module = parseModule(code, /\.[cm]?[jt]sx?$/.test(file) ? file : id);
  } catch (error) {
    host.warn(
      `named-typed-tuple: the plugin cannot read ${fileNameOf(file)}, so its kernels have no outer names. ${(error as Error).message}`,
    );
    return undefined;
  }
  const { program } = module;
  const directive = program.body.find((node) => Reflect.get(node, 'directive') === DIRECTIVE);
  if (!directive && !contains(program, importsKernel)) return undefined;

  const edits = new Edits(module);
  // Bundlers warn of a directive that they do not know.
  if (directive) {
    const next = program.body[program.body.indexOf(directive) + 1];
    edits.code.update(
      directive.start,
      directive.end,
      next && Reflect.get(next, 'directive') ? '' : ';',
    );
  }
  openFunctions(module, edits, describer(module, file, edits.prefix, host));
  if (!edits.code.hasChanged()) return undefined;
  if (edits.code.toString().includes(edits.prefix)) edits.addHelpers();
  const map = edits.code.generateMap({ source: file, includeContent: true, hires: 'boundary' });
  return { code: edits.code.toString(), map: map.toString() };
}
