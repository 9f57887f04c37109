import { times } from '../../access/value-code.ts';
import { lacksIndexCode } from '../../array/member-code.ts';
import type { Analysis } from '../analyse/analyse.ts';
import { assignedIn } from '../analyse/flow.ts';
import type { SimdLoop } from '../call/simd-loop.ts';
import type { Names } from '../names.ts';
import { isKind } from '../tree/kinds.ts';
import type {
  Expression,
  Label,
  LoopStatement,
  RefKind,
  Statement,
  Variable,
} from '../tree/tree.ts';
import { forEachIn, isLoop, loopsDirectlyIn } from '../tree/walk.ts';
import type { QuietStretch } from './addresses.ts';
import { Addresses } from './addresses.ts';
import { isFixed } from './bounds.ts';
import { argument, atLevel, braced, indent, PRODUCT } from './code.ts';
import type { Lines, Printer } from './expressions.ts';
import { effect, effectCode, print, textOf } from './expressions.ts';
import { aroundSimdCode, leadCode, simdCode } from './simd.ts';

/** By the labels of their loops. */
export type SimdLoops = ReadonlyMap<Label, SimdLoop>;

export class StatementPrinter implements Printer {
  readonly addresses: Addresses;
  readonly names: Names;
  /** The variables to declare at the top. */
  readonly hoisted = new Set<string>();
  enclosures = 0;
  readonly simdLoops: SimdLoops;
  readonly analysis: Analysis;
  /** Whether loops in SIMD may keep their copies from call to call. Not where other threads write meanwhile. */
  protected keepsCopies = true;
  /** Whether this is the twin with checks of a quiet loop, inside which none needs another. */
  #checking = false;
  /** Whether this is the twin of a loop that is not sure of its records, inside which none needs another. */
  #unsure = false;

  constructor(
    names: Names,
    simdLoops: SimdLoops,
    analysis: Analysis,
    addresses: Addresses = new Addresses(names),
  ) {
    this.names = names;
    this.addresses = addresses;
    this.simdLoops = simdLoops;
    this.analysis = analysis;
  }

  nameOf({ name, hoisted }: Variable): string {
    if (hoisted) this.hoisted.add(name);
    return name;
  }

  homeOf({ home, reassigned }: Variable): string {
    return home && reassigned ? `${print(this, home).text} = ` : '';
  }

  /** For after lanes or threads have done some rounds of a loop. */
  homeStores(loop: LoopStatement): Lines {
    return [...assignedIn(loop)].flatMap((variable) =>
      this.homeOf(variable) ? [`${this.homeOf(variable)}${this.nameOf(variable)};`] : [],
    );
  }

  temporary(): string {
    const name = this.names.fresh('held');
    this.hoisted.add(name);
    return name;
  }

  /** With `isBraced`, it goes inside braces, and so needs no others. */
  statement(statement: Statement, isBraced = false): Lines {
    const out: Lines = [];
    const textFor = (value: Expression): string => argument(print(this, value, out));
    switch (statement.step) {
      case 'do':
        effect(this, statement.value, out);
        return out;
      case 'declare': {
        const { variable, value } = statement;
        const isConstant =
          value && !variable.reassigned && !(isKind(variable.kind, 'ref') && variable.kind.mixed);
        const line = `${isConstant ? 'const' : 'let'} ${variable.name}${value ? ` = ${textFor(value)}` : ''};`;
        return [...out, line];
      }
      case 'steps': {
        const { body, braces, label } = statement;
        const lines = body.flatMap((inner) => this.statement(inner));
        if (label?.used) return braced(`${label.name}:`, lines);
        return braces && !isBraced && body.some(declares) ? braced('', lines) : lines;
      }
      case 'if': {
        const head = `if (${textFor(statement.test)})`;
        const [yes, no] = [
          this.statement(statement.yes, true),
          statement.no && this.statement(statement.no, true),
        ];
        return [
          ...out,
          ...(no ? [`${head} {`, ...indent(yes), ...braced('} else', no)] : braced(head, yes)),
        ];
      }
      case 'jump':
        return [`${statement.keyword} ${statement.label.name};`];
      case 'return': {
        const line = statement.value ? `return ${textFor(statement.value)};` : 'return;';
        return [...out, line];
      }
      case 'throw': {
        const line = `throw ${textFor(statement.value)};`;
        return [...out, line];
      }
      case 'switch': {
        const { value, cases, label } = statement;
        const head = `${label.used ? `${label.name}: ` : ''}switch (${textFor(value)})`;
        const lines = cases.flatMap(({ test, body }) => [
          test ? `case ${argument(print(this, test))}:` : 'default:',
          ...indent(this.statement(body)),
        ]);
        return [...out, ...braced(head, lines)];
      }
      case 'finally': {
        const [body, last] = [this.statement(statement.body), this.statement(statement.last)];
        return last.length === 0 ? body : ['try {', ...indent(body), ...braced('} finally', last)];
      }
      case 'text':
        return [textOf(this, statement.parts)];
      default:
        return statement.quiet && !this.addresses.quiet && !this.#checking
          ? this.#quietLoop(statement)
          : this.#loop(statement);
    }
  }

  /** Prints code in which no other code runs. Gives its lines, and the tests that it needs first. */
  quietly(statement: Statement): [lines: Lines, tests: string[]] {
    const { addresses } = this;
    const quiet: QuietStretch = { inputs: new Set(), fetched: new Map(), counters: new Set() };
    addresses.quiet = quiet;
    const lines = isLoop(statement) ? this.#loop(statement) : this.statement(statement);
    addresses.quiet = undefined;
    const fetches = [...quiet.fetched].map(([name, value]) => `const ${name} = ${value};`);
    return [[...fetches, ...lines], [...quiet.inputs].map((input) => addresses.isThere(input))];
  }

  /** A quiet loop among other code. Where something is amiss, its twin with checks raises the error. */
  #quietLoop(loop: LoopStatement): Lines {
    const [lines, tests] = this.quietly(loop);
    for (const variable of outerRefsOf(loop)) {
      const { input, field } = variable.kind as RefKind;
      if (input.is === 'record') continue;
      const name = this.nameOf(variable);
      tests.push(
        `!(typeof ${name} === 'number' && ${name} >= ${times(this.addresses.length(input), input.stride * field.scale)})`,
      );
    }
    if (tests.length === 0) return lines;
    this.#checking = true;
    const checked = this.#loop(loop);
    this.#checking = false;
    return either(tests, lines, checked);
  }

  /** The lines that do a quiet loop's first records in a quicker way, and leave its counter after those. */
  protected ahead(loop: LoopStatement): Lines {
    const simd = this.simdLoops.get(loop.label);
    return simd ? [...leadCode(this, simd), ...simdCode(this, simd)] : [];
  }

  plainly(loop: LoopStatement): Lines {
    return this.#plain(
      loop as LoopStatement & { step: 'loop' },
      loop.label.used ? `${loop.label.name}: ` : '',
    );
  }

  #loop(loop: LoopStatement): Lines {
    const { quiet, unchecked } = this.addresses;
    const { counter } = loop;
    quiet?.counters.add(counter);
    const label = loop.label.used ? `${loop.label.name}: ` : '';
    const ahead = quiet ? this.ahead(loop) : [];
    if (ahead.length > 0 && loop.step === 'each')
      ahead.unshift(`${this.nameOf(counter!.variable)} = ${loop.first};`);
    const inner =
      quiet && this.keepsCopies
        ? loopsDirectlyIn(loop).flatMap((one) => this.simdLoops.get(one.label) ?? [])
        : [];
    const facts = inner.length > 0 && this.analysis.of(loop);
    if (facts && ahead.length === 0 && loop.step === 'each')
      ahead.push(`${this.nameOf(counter!.variable)} = ${loop.first};`);
    const rounds = (): Lines => {
      const lines =
        loop.step === 'each' ? this.#each(loop, label, ahead.length > 0) : this.#plain(loop, label);
      return facts ? aroundSimdCode(this, facts, inner, lines) : lines;
    };
    const bound = quiet && !this.#unsure && counter?.bound;
    if (!bound || !isFixed(bound)) return [...ahead, ...rounds()];

    const tests = new Set<string>();
    unchecked.set(counter.variable, {
      first: loop.step === 'each' ? `${loop.first}` : this.nameOf(counter.variable),
      bound: () => atLevel(print(this, bound), PRODUCT),
      tests,
    });
    const lines = rounds();
    unchecked.delete(counter.variable);
    if (tests.size === 0) return [...ahead, ...lines];
    this.#unsure = true;
    const twin = rounds();
    this.#unsure = false;
    return [...ahead, ...either([...tests], lines, twin)];
  }

  #plain(loop: LoopStatement & { step: 'loop' }, label: string): Lines {
    const inside: Lines = [];
    let test = loop.test ? print(this, loop.test, inside).text : '';
    if (inside.length > 0) {
      inside.push(`if (!(${test})) break;`);
      test = '';
    }
    const update = loop.update ? effectCode(this, loop.update).text : '';
    const body = this.statement(loop.body, inside.length === 0);
    return braced(`${label}for (; ${test}; ${update})`, [...inside, ...body]);
  }

  #each(loop: LoopStatement & { step: 'each' }, label: string, hasBegun: boolean): Lines {
    const { addresses } = this;
    const { input, first, iterates } = loop;
    const { layout, stride } = input;
    const [at, index, end] = [loop.at.name, loop.counter!.variable.name, this.names.fresh('end')];
    const [start, more, lost]: [Lines, string[], Lines] = [[], [`${at} < ${end}`], []];
    const [storage, values] = [addresses.held(input, 'storage'), addresses.held(input, 'values')];
    if (!addresses.quiet) {
      start.push(`if (!${addresses.isThere(input)}) ${storage}.open();`);
      if (layout.growing) more.push(`${at} < ${values}.end`);
      else if (iterates && !layout.movable) {
        lost.push(
          `if (${lacksIndexCode(layout, storage, values, '0', '0')}) ${addresses.gone(input)}();`,
        );
      }
    }
    const length = addresses.quiet ? addresses.length(input) : `${storage}.length`;
    const body = this.statement(loop.body, true);
    const from = hasBegun ? index : `${first}`;
    const counts = this.hoisted.has(index);
    this.hoisted.delete(at);
    const variables = [
      `${at} = ${from === '0' ? 0 : times(from, stride)}`,
      `${end} = ${times(length, stride)}`,
    ];
    const updates = [`${at} += ${stride}`, ...(counts ? [`${index}++`] : [])];
    if (counts && !hasBegun) start.push(`${index} = ${first};`);
    return [
      ...start,
      ...braced(
        `${label}for (let ${variables.join(', ')}; ${more.join(' && ')}; ${updates.join(', ')})`,
        [...lost, ...body],
      ),
    ];
  }
}

const either = (tests: readonly string[], yes: Lines, no: Lines): Lines => [
  `if (${tests.join(' && ')}) {`,
  ...indent(yes),
  ...braced('} else', no),
];

/** Whether a statement declares something in the scope that it stands in. */
function declares(statement: Statement): boolean {
  if (statement.step === 'steps') return !statement.braces && statement.body.some(declares);
  return statement.step === 'declare' || statement.step === 'text';
}

/** The variables with refs that a loop uses, but does not declare. */
function outerRefsOf(loop: LoopStatement): Variable[] {
  const [used, own] = [new Set<Variable>(), new Set<Variable>()];
  forEachIn(loop, (tree) => {
    if ('op' in tree && tree.op === 'variable' && isKind(tree.variable.kind, 'ref'))
      used.add(tree.variable);
    if ('step' in tree && tree.step === 'declare') own.add(tree.variable);
    if ('step' in tree && tree.step === 'each') own.add(tree.at);
  });
  return [...used].filter((variable) => !own.has(variable));
}
