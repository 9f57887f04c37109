import { times } from '../../access/value-code.ts';
import { lacksIndexCode } from '../../array/member-code.ts';
import type { Analysis } from '../analyse/analyse.ts';
import type { LoopFacts } from '../analyse/facts.ts';
import { assignedIn } from '../analyse/flow.ts';
import type { SimdLoop } from '../call/simd-loop.ts';
import type { Names } from '../names.ts';
import { isKind } from '../tree/kinds.ts';
import type {
  Expression,
  Label,
  LoopStatement,
  Of,
  RefKind,
  Statement,
  Variable,
} from '../tree/tree.ts';
import { forEachIn, isLoop, loopsDirectlyIn } from '../tree/walk.ts';
import type { QuietStretch } from './addresses.ts';
import { Addresses } from './addresses.ts';
import { argument, braced, indent } from './code.ts';
import type { Lines, Printer } from './expressions.ts';
import { effect, effectCode, print, textOf } from './expressions.ts';
import { aroundSimdCode, declarer, simdCode } from './simd.ts';
import { tunedLoop } from './tuned.ts';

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
  /** How many loops are around the code at hand. */
  #depth = 0;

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
    return simd ? simdCode(this, simd) : [];
  }

  plainly(loop: LoopStatement): Lines {
    return this.#rounds(loop, true);
  }

  #loop(loop: LoopStatement): Lines {
    const { quiet } = this.addresses;
    quiet?.counters.add(loop.counter);
    if (!quiet) return this.#rounds(loop, false);
    const inner = loopsDirectlyIn(loop);
    const simd = this.keepsCopies
      ? inner.flatMap(({ label }) => this.simdLoops.get(label) ?? [])
      : [];
    const ahead = this.ahead(loop);
    const facts = inner.length === 0 || simd.length > 0 ? this.analysis.of(loop) : undefined;
    const tuned = inner.length === 0 && this.enclosures === 0 && facts && this.#tuned(loop, facts);
    const hasBegun = !!tuned || ahead.length > 0 || simd.length > 0;
    const first =
      hasBegun && loop.step === 'each'
        ? [`${this.nameOf(loop.counter!.variable)} = ${loop.first};`]
        : [];
    const lines = tuned || this.#rounds(loop, hasBegun);
    return [...first, ...ahead, ...(facts ? aroundSimdCode(this, facts, simd, lines) : lines)];
  }

  /** The loop as it is tuned, and its plain twin for what that leaves. */
  #tuned(loop: LoopStatement, facts: LoopFacts): Lines | undefined {
    const {
      names,
      addresses,
      analysis: { prelude },
    } = this;
    const isSure = (position: Of<'position'>): boolean => addresses.isSure(position);
    const tuned = tunedLoop(loop, facts, { prelude, names, isSure, isNested: this.#depth > 0 });
    if (!tuned) return undefined;
    const { tests, starts, bail } = tuned;
    const declare = declarer(this, prelude);
    const text = (value: Expression): string => argument(print(this, value));
    const forTests = declare(...tests);
    const lines = [
      ...declare(...starts.map(([, first]) => first)),
      ...starts.map(([variable, first]) => `${this.nameOf(variable)} = ${text(first)};`),
      ...this.#rounds(tuned.loop, true, bail.used),
    ];
    if (tests.length === 0) return braced('', lines);
    // V8 hoists nothing if a way out of the loop leads straight to code that has never run.
    const isDone = names.fresh('isDone');
    return braced('', [
      ...forTests,
      `let ${isDone} = false;`,
      ...braced(`${bail.name}: if (${tests.map(text).join(' && ')})`, [
        ...lines,
        `${isDone} = true;`,
      ]),
      ...braced(`if (!${isDone})`, this.#rounds(loop, true)),
    ]);
  }

  /** With `hasBegun`, it goes on from its counter. With `mayBail`, it keeps that up to date. */
  #rounds(loop: LoopStatement, hasBegun: boolean, mayBail = false): Lines {
    const label = loop.label.used ? `${loop.label.name}: ` : '';
    this.#depth++;
    const lines =
      loop.step === 'each' ? this.#each(loop, label, hasBegun, mayBail) : this.#plain(loop, label);
    this.#depth--;
    return lines;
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

  #each(
    loop: LoopStatement & { step: 'each' },
    label: string,
    hasBegun: boolean,
    mayBail: boolean,
  ): Lines {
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
    const counts = mayBail || this.hoisted.has(index);
    this.hoisted.delete(at);
    const variables = [
      `${at} = ${from === '0' ? 0 : times(from, stride)}`,
      `${end} = ${times(length, stride)}`,
    ];
    const updates = [`${at} += ${stride}`, ...(counts ? [`${index}++`] : [])];
    if (loop.update) updates.push(effectCode(this, loop.update).text);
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
