import {
  elementCode,
  encodeCode,
  getCode,
  loadCode,
  readCode,
  saveCode,
  times,
} from '../../access/value-code.ts';
import { remembered } from '../../support/cache.ts';
import type { Names } from '../names.ts';
import { propertyCode } from '../names.ts';
import { isInert, isLogical, isStable, unary } from '../tree/build.ts';
import { withoutNames } from '../tree/enums.ts';
import { isNumeric } from '../tree/kinds.ts';
import type {
  Expression,
  LoopStatement,
  Statement,
  TextPart,
  Tree,
  Variable,
} from '../tree/tree.ts';
import { subtrees } from '../tree/walk.ts';
import type { Addresses } from './addresses.ts';
import type { Code } from './code.ts';
import {
  ASSIGNMENT,
  argument,
  atLevel,
  binaryCode,
  braced,
  code,
  conditionalCode,
  constantCode,
  indent,
  MEMBER,
  PRODUCT,
  sequenceCode,
  UNARY,
} from './code.ts';

// The text of expressions. Where one has statements inside, those go to `out`, before it. Without
// an `out`, they are wrapped in a function.

export type Lines = string[];

export interface Printer {
  readonly addresses: Addresses;
  readonly names: Names;
  /** How many functions, and statements that stay text, are around the code at hand. */
  enclosures: number;
  /** Its name. A hoisted variable is declared once that has been asked for. */
  nameOf(variable: Variable): string;
  /** What stands before an assignment to a variable, to store the value in its home too. */
  homeOf(variable: Variable): string;
  homeStores(loop: LoopStatement): Lines;
  /** Notes which of the user's lines some code is for. */
  atLine?(own: Code, line: number): Code;
  temporary(): string;
  statement(statement: Statement): Lines;
  /** A quiet loop with no quicker way ahead of it. */
  plainly(loop: LoopStatement): Lines;
}

export const hasBlock: (tree: Tree) => boolean = /* @__PURE__ */ remembered((tree: Tree) =>
  'step' in tree
    ? false
    : tree.op === 'block' || ((tree.op !== 'text' || tree.eager) && subtrees(tree).some(hasBlock)),
);

/** Operands in order. Those before one with statements are evaluated before these. */
function operands(printer: Printer, values: readonly Expression[], out: Lines | undefined): Code[] {
  const last = out ? values.findLastIndex(hasBlock) : -1;
  return values.map((value, index) => {
    const own = print(printer, value, out);
    if (index >= last || isStable(value)) return own;
    const name = printer.temporary();
    out!.push(`${name} = ${argument(own)};`);
    return code(name);
  });
}

/** A name for a value that is needed twice. What gives it that name goes to `before`. */
function named(printer: Printer, value: Code, before: string[], isKept = true): string {
  if (isKept && /^[\w$]+$/.test(value.text)) return value.text;
  const name = printer.temporary();
  before.push(`${name} = ${argument(value)}`);
  return name;
}

function enclosed<Result>(printer: Printer, isEnclosed: boolean, printIt: () => Result): Result {
  printer.enclosures += +isEnclosed;
  const result = printIt();
  printer.enclosures -= +isEnclosed;
  return result;
}

export function textOf(printer: Printer, parts: readonly TextPart[], out?: Lines): string {
  const values = operands(
    printer,
    parts.filter((part) => typeof part !== 'string' && 'op' in part) as Expression[],
    out,
  );
  const texts = parts.map((part, index) => {
    if (typeof part === 'string') return part;
    if ('step' in part) return enclosed(printer, true, () => printer.statement(part).join('\n'));
    if (!('op' in part)) return printer.nameOf(part);
    const [before, next = ')'] = [parts[index - 1], parts[index + 1]];
    const standsAlone =
      typeof before === 'string' &&
      typeof next === 'string' &&
      /([(,:[{]| =)\s*$/.test(before) &&
      /^\s*[),\]}]/.test(next);
    const text = atLevel(values.shift()!, standsAlone ? ASSIGNMENT : MEMBER);
    return typeof before === 'string' && /[\w$]$/.test(before) ? ` ${text}` : text;
  });
  return texts.join('');
}

function store(
  printer: Printer,
  value: Expression & { op: 'store' },
  out: Lines | undefined,
  isUsed: boolean,
): Code {
  const { addresses } = printer;
  const { input, leaf } = value;
  const [position, given] = operands(printer, [value.at, value.value], out) as [Code, Code];
  const view = addresses.view(input, leaf);
  const save = (at: string, stored: string): string =>
    saveCode(
      input.layout,
      leaf,
      view,
      at,
      encodeCode(leaf, stored, loadCode(input.layout, leaf, view, at)),
    );
  const isDirect = input.layout.aligned && encodeCode(leaf, 'value', '') === 'value';
  // A bit field's position is read twice.
  if (addresses.quiet && (isDirect || (!isUsed && !leaf.bits)))
    return code(save(atLevel(position, PRODUCT), argument(given)), ASSIGNMENT);
  const before: string[] = [];
  const at = named(printer, position, before, isStable(value.at) || isInert(value.value));
  const stored = named(printer, given, before);
  if (!addresses.quiet)
    before.push(`(${addresses.lacks(input, leaf, at)}) && ${addresses.gone(input)}()`);
  const saved = code(save(at, stored), ASSIGNMENT);
  return isUsed ? sequenceCode([...before, saved.text], code(stored)) : sequenceCode(before, saved);
}

function access(printer: Printer, value: Expression, out: Lines | undefined): Code {
  const { addresses } = printer;
  const before: string[] = [];
  const one = (operand: Expression): Code => print(printer, operand, out);
  switch (value.op) {
    case 'length':
      return code(addresses.length(value.input));
    case 'region':
      return code(`${addresses.held(value.input, 'storage')}.regions[${value.region}]`);
    case 'view':
      return code(addresses.view(value.input, value.leaf));
    case 'own':
      return code(addresses.held(value.input, 'at'));
    case 'append':
      return addresses.append(value.input, printer.temporary());
    case 'real':
      return code(addresses.realRef(value.input, value.field, argument(one(value.at))));
    case 'element': {
      const [at, index] = operands(printer, [value.at, value.index], out) as [Code, Code];
      return code(elementCode(value.field, atLevel(at, PRODUCT), atLevel(index, PRODUCT)));
    }
    case 'position': {
      if (addresses.isSure(value))
        return code(times(atLevel(one(value.index), PRODUCT), value.input.stride), PRODUCT);
      const index = named(printer, one(value.index), before);
      const isWhole = isNumeric(value.index.kind)
        ? `${index} >>> 0 === ${index}`
        : `Number.isInteger(${index}) && ${index} >= 0`;
      return sequenceCode(before, addresses.position(value, index, isWhole));
    }
    case 'check': {
      if (addresses.quiet) return constantCode(undefined);
      const at = named(printer, one(value.at), before);
      return sequenceCode(
        before,
        code(
          `(${addresses.lacks(value.input, value.field, at)}) && ${addresses.gone(value.input)}()`,
          ASSIGNMENT,
        ),
      );
    }
    default: {
      const { input, leaf, at } = value as Expression & { op: 'load' };
      const { layout } = input;
      if (addresses.quiet)
        return code(readCode(layout, leaf, addresses.view(input, leaf), atLevel(one(at), PRODUCT)));
      const position = named(printer, one(at), before);
      const text = getCode(
        layout,
        leaf,
        addresses.held(input, 'values'),
        position,
        addresses.gone(input),
      );
      return sequenceCode(before, code(text, ASSIGNMENT));
    }
  }
}

function memberCode(object: Code, key: Code, { op, kind, ...rest }: Expression): string {
  const name: unknown = op === 'constant' && Reflect.get(rest, 'value');
  return (
    atLevel(object, MEMBER) + (typeof name === 'string' ? propertyCode(name) : `[${key.text}]`)
  );
}

/** A choice whose later operands have statements, as an `if`. */
function branching(
  printer: Printer,
  value: Expression & { op: 'conditional' | 'binary' },
  out: Lines,
): Code {
  const name = printer.temporary();
  const giving = (operand: Expression, lines: Lines = []): Lines => {
    const text = argument(print(printer, operand, lines));
    return [...lines, `${name} = ${text};`];
  };
  if (value.op === 'conditional') {
    const test = print(printer, value.test, out).text;
    out.push(`if (${test}) {`, ...indent(giving(value.yes)), ...braced('} else', giving(value.no)));
  } else {
    const test =
      { '&&': name, '||': `!${name}` }[value.operator] ??
      `${name} === undefined || ${name} === null`;
    out.push(...giving(value.left), ...braced(`if (${test})`, giving(value.right)));
  }
  return code(name);
}

export function print(printer: Printer, value: Expression, out?: Lines): Code {
  const own = codeOf(printer, value, out);
  return (value.line && printer.atLine?.(own, value.line)) || own;
}

function codeOf(printer: Printer, value: Expression, out: Lines | undefined): Code {
  const all = (...values: Expression[]): [Code, Code, Code] =>
    operands(printer, values, out) as [Code, Code, Code];
  switch (value.op) {
    case 'constant':
      return constantCode(value.value);
    case 'variable':
      return code(printer.nameOf(value.variable));
    case 'new':
      return print(printer, value.at, out);
    case 'assign':
      return code(
        `${printer.homeOf(value.variable)}${printer.nameOf(value.variable)} = ${argument(print(printer, value.value, out))}`,
        ASSIGNMENT,
      );
    case 'unary': {
      const operand = atLevel(print(printer, value.operand, out), UNARY);
      const gap = value.operator.length > 1 || /^[-+]/.test(operand) ? ' ' : '';
      return code(value.operator + gap + operand, UNARY);
    }
    case 'binary': {
      if (out && isLogical(value.operator) && hasBlock(value.right))
        return branching(printer, value, out);
      const [left, right] = all(value.left, value.right);
      return binaryCode(value.operator, left, right);
    }
    case 'conditional':
      if (out && (hasBlock(value.yes) || hasBlock(value.no))) return branching(printer, value, out);
      return conditionalCode(...all(value.test, value.yes, value.no));
    case 'sequence': {
      const [before, last] = [value.items.slice(0, -1), value.items.at(-1)!];
      if (!out || !hasBlock(value)) {
        return sequenceCode(
          before.map((item) => argument(effectCode(printer, item))),
          print(printer, last),
        );
      }
      for (const item of before) effect(printer, item, out);
      return print(printer, last, out);
    }
    case 'block': {
      const lines = out ?? [];
      const result = enclosed(printer, !out, () => {
        lines.push(...printer.statement(value.body));
        return print(printer, value.result, lines);
      });
      return out
        ? result
        : code(`(() => {\n${indent([...lines, `return ${result.text};`]).join('\n')}\n})()`);
    }
    case 'math':
      return code(
        `Math.${value.name}(${operands(printer, value.args, out).map(argument).join(', ')})`,
      );
    case 'read': {
      const [object, key] = all(value.object, value.key);
      return code(memberCode(object, key, value.key));
    }
    case 'write': {
      const [object, key, given] = all(value.object, value.key, value.value);
      return code(`${memberCode(object, key, value.key)} = ${argument(given)}`, ASSIGNMENT);
    }
    case 'store':
      return store(printer, value, out, true);
    case 'text': {
      const text = textOf(printer, value.parts, value.eager ? out : undefined);
      return code(text, /^[\w$.]+$/.test(text) ? MEMBER : ASSIGNMENT);
    }
    default:
      return access(printer, value, out);
  }
}

/** An expression whose value is dropped. */
export function effectCode(printer: Printer, value: Expression, out?: Lines): Code {
  return value.op === 'store'
    ? store(printer, withoutNames(value), out, false)
    : print(printer, value, out);
}

/** Adds the statements that do what an expression does. */
export function effect(printer: Printer, value: Expression, out: Lines): void {
  const linesOf = (operand: Expression, lines: Lines = []): Lines => {
    effect(printer, operand, lines);
    return lines;
  };
  if (isInert(value) || (value.op === 'check' && printer.addresses.quiet)) return;
  if (value.op === 'sequence') {
    for (const item of value.items) effect(printer, item, out);
  } else if (value.op === 'block') {
    out.push(...printer.statement(value.body));
    effect(printer, value.result, out);
  } else if (value.op === 'conditional') {
    const test = print(printer, value.test, out).text;
    out.push(
      `if (${test}) {`,
      ...indent(linesOf(value.yes)),
      ...braced('} else', linesOf(value.no)),
    );
  } else if (value.op === 'binary' && (value.operator === '&&' || value.operator === '||')) {
    const test = print(
      printer,
      value.operator === '&&' ? value.left : unary('!', value.left),
      out,
    ).text;
    out.push(...braced(`if (${test})`, linesOf(value.right)));
  } else {
    const { text } = effectCode(printer, value, out);
    out.push(/^(\{|(function|class|async|let)\b)/.test(text) ? `(${text});` : `${text};`);
  }
}
