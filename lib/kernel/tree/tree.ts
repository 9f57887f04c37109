import type { ArrayLayout } from '../../array/array-layout.ts';
import type { Field, Leaf } from '../../layout/fields.ts';
import type { Inlinable, Maker } from '../../math/inlinable.ts';
import type { TupleType } from '../../typed/model.ts';
import type { DType } from '../../typed/types.ts';
import type { Parsed } from '../parse/parse.ts';
import type { KernelReason } from '../reasons.ts';

// A function once it is specialised: what the second stage gives, and the later ones take. Calls are
// inlined, patterns are spelled out, and a ref is its position.

/** An argument, an outer name or a property of either, that the kernel is specialised to. */
export type Input =
  ArrayInput | RecordInput | TupleInput | ObjectInput | FunctionInput | FactoryInput | MathInput;

interface InputBase {
  /** The variable that has it when the kernel begins. */
  readonly code: string;
  /** What the names of its variables begin with. */
  readonly name: string;
  /** The user's words for it. */
  readonly title: string;
  /** The outer name that leads to it. What it holds is taken to stay, until a call shows that it does not. */
  readonly setting: string | undefined;
}

export interface ArrayInput extends InputBase {
  readonly is: 'array';
  readonly layout: ArrayLayout;
  readonly stride: number;
}

/** A ref that was passed in. */
export interface RecordInput extends InputBase {
  readonly is: 'record';
  readonly layout: ArrayLayout;
  readonly field: Field;
}

export interface TupleInput extends InputBase {
  readonly is: 'tuple';
  readonly type: TupleType;
}

export interface ObjectInput extends InputBase {
  readonly is: 'object';
  /** Set once it is read as a plain Array: 1 for one of numbers, 2 for one of those, and so on. */
  depth?: number;
}

/** A function that can be inlined. */
export interface FunctionInput extends InputBase {
  readonly is: 'function';
  readonly parsed: Parsed;
}

/** A factory of tuples. */
export interface FactoryInput extends InputBase {
  readonly is: 'factory';
  readonly maker: Maker;
}

export interface MathInput extends InputBase {
  readonly is: 'math';
  readonly math: Inlinable;
}

export type RecordsInput = ArrayInput | RecordInput;

/** A ref that the kernel makes. It is a position or, if `mixed`, perhaps a real ref by now. */
export interface RefKind {
  readonly is: 'ref';
  readonly input: RecordsInput;
  readonly field: Field;
  readonly mixed: boolean;
}

/** An object, an array or a tuple that never leaves the kernel, and so is only variables. */
export interface LocalKind {
  readonly is: 'local';
  /** The mark by which it is made for real, should it leave after all. */
  readonly mark: string;
  /** A tuple has its dtype here. */
  readonly form: 'object' | 'array' | DType;
  readonly parts: ReadonlyMap<string, Variable>;
}

/** An item of a plain Array of Arrays of numbers, or `undefined`. */
export interface RowKind {
  readonly is: 'row';
  readonly depth: number;
}

/** A function of the kernel's own that is passed to an inlined one, and so is inlined too. */
export interface CallbackKind {
  readonly is: 'callback';
  /** The mark by which it is made for real, should it be needed as an object. */
  readonly mark: string;
}

export interface TypedKind {
  readonly is: 'typed';
  readonly dtype: DType;
}

/**
 * What is known of a value. `numeric` is a number, a boolean, `null` or `undefined`, which all
 * become numbers with no error. No `primitive` runs code when it is converted.
 */
export type ScalarKind = 'number' | 'boolean' | 'bigint' | 'numeric' | 'primitive' | 'unknown';

/** A function of `Math`, or the `create` of an inlined formula. */
export type CallableKind =
  | { readonly is: 'built-in'; readonly name: string }
  | { readonly is: 'maker'; readonly math: Maker };

export type Kind =
  ScalarKind | RefKind | LocalKind | TypedKind | RowKind | CallbackKind | CallableKind | Input;

export interface Variable {
  readonly name: string;
  /** The user's words for it, where it stands for a property or an outer name. */
  readonly title?: string;
  /** Whether it is declared at the top, as all are but the kernel's own `let` and `const`. */
  readonly hoisted: boolean;
  /** Of all that it is given; `undefined` until it is given something. */
  kind: Kind | undefined;
  reassigned: boolean;
  /** Whether code that stays as written uses it, so that it must hold a real value. */
  pinned: boolean;
  /**
   * For a field of a tuple: the place that is given each of its values too. Engines box a number
   * that goes from round to round only to be stored after the last.
   */
  readonly home?: Expression | undefined;
  /** What stands for it wherever it is read. */
  alias: Expression | undefined;
}

/** A variable that counts up from a whole number. In the loop's body, it is below `bound`. */
export interface Counter {
  readonly variable: Variable;
  readonly bound: Expression | undefined;
}

export type Operation =
  | { readonly op: 'constant'; readonly value: unknown }
  | { readonly op: 'variable'; readonly variable: Variable }
  | { readonly op: 'assign'; readonly variable: Variable; readonly value: Expression }
  | { readonly op: 'unary'; readonly operator: string; readonly operand: Expression }
  | {
      readonly op: 'binary';
      readonly operator: string;
      readonly left: Expression;
      readonly right: Expression;
    }
  | {
      readonly op: 'conditional';
      readonly test: Expression;
      readonly yes: Expression;
      readonly no: Expression;
    }
  | { readonly op: 'sequence'; readonly items: readonly Expression[] }
  | { readonly op: 'math'; readonly name: string; readonly args: readonly Expression[] }
  /** Statements in the place of an expression. */
  | { readonly op: 'block'; readonly body: Statement; readonly result: Expression }
  /** The same position as a new ref, which is no copy of a variable's. */
  | { readonly op: 'new'; readonly at: Expression }
  /** A real ref of a position. */
  | {
      readonly op: 'real';
      readonly input: RecordsInput;
      readonly field: Field;
      readonly at: Expression;
    }
  /** A property or an element that is known to be plain data. */
  | { readonly op: 'read'; readonly object: Expression; readonly key: Expression }
  | {
      readonly op: 'write';
      readonly object: Expression;
      readonly key: Expression;
      readonly value: Expression;
    }
  | { readonly op: 'length'; readonly input: ArrayInput }
  /** The memory of a region of an array, or the view that holds a leaf. Only the analysis makes these. */
  | { readonly op: 'region'; readonly input: ArrayInput; readonly region: number }
  | { readonly op: 'view'; readonly input: RecordsInput; readonly leaf: Leaf }
  /** The position of a record input. */
  | { readonly op: 'own'; readonly input: RecordInput }
  /** The position at an index. It throws as `method` does. */
  | {
      readonly op: 'position';
      readonly input: ArrayInput;
      readonly index: Expression;
      readonly method: string;
      readonly counter: Counter | undefined;
    }
  /** The position of an element of a fixed array, at an index that is known to be good. */
  | {
      readonly op: 'element';
      readonly field: Field;
      readonly at: Expression;
      readonly index: Expression;
    }
  /** Adds a record to a list, and gives its position. */
  | { readonly op: 'append'; readonly input: ArrayInput }
  /** Throws unless all of a field is there. */
  | {
      readonly op: 'check';
      readonly input: RecordsInput;
      readonly field: Field;
      readonly at: Expression;
    }
  | {
      readonly op: 'load';
      readonly input: RecordsInput;
      readonly leaf: Leaf;
      readonly at: Expression;
    }
  | {
      readonly op: 'store';
      readonly input: RecordsInput;
      readonly leaf: Leaf;
      readonly at: Expression;
      readonly value: Expression;
    }
  /** Text that stays JavaScript. */
  | {
      readonly op: 'text';
      readonly parts: readonly TextPart[];
      /** Whether its operands are all evaluated first, in order. */
      readonly eager: boolean;
      /** Whether it only computes a value from its operands, or throws. */
      readonly pure?: boolean;
    };

/** One that may throw has a `line`, for stack traces. */
export type Expression = Operation & { readonly kind: Kind; readonly line?: number };

/** Text, an operand, a statement, or the name of a variable. */
export type TextPart = string | Expression | Statement | Variable;

export interface Label {
  readonly name: string;
  used: boolean;
}

export interface LoopBase {
  readonly label: Label;
  readonly body: Statement;
  readonly counter: Counter | undefined;
  /** What ends each round. Only the rewriting gives one to an `each`. */
  readonly update?: Expression | undefined;
  /** Whether no other code can run in it, and no list changes its length. */
  readonly quiet: boolean;
  /** Its test and its update as the user has written them, for reasons. */
  readonly quotes?: { readonly test: string | undefined; readonly update: string | undefined };
}

/** Without a test, it is the `default`. */
export interface Case {
  readonly test: Expression | undefined;
  readonly body: Statement;
}

export type Step =
  | { readonly step: 'do'; readonly value: Expression }
  | {
      readonly step: 'declare';
      readonly variable: Variable;
      readonly value: Expression | undefined;
    }
  /** With `braces`, it is a scope. */
  | {
      readonly step: 'steps';
      readonly body: readonly Statement[];
      readonly braces: boolean;
      readonly label?: Label;
    }
  | {
      readonly step: 'if';
      readonly test: Expression;
      readonly yes: Statement;
      readonly no: Statement | undefined;
    }
  | ({ readonly step: 'loop'; readonly test: Expression | undefined } & LoopBase)
  /** Over the records of an array: as its iterator goes, or else as its methods do. */
  | ({
      readonly step: 'each';
      readonly input: ArrayInput;
      readonly at: Variable;
      readonly first: number;
      readonly iterates: boolean;
    } & LoopBase)
  | { readonly step: 'jump'; readonly keyword: 'break' | 'continue'; readonly label: Label }
  | { readonly step: 'return'; readonly value: Expression | undefined }
  | { readonly step: 'throw'; readonly value: Expression }
  | {
      readonly step: 'switch';
      readonly value: Expression;
      readonly cases: readonly Case[];
      readonly label: Label;
    }
  /** `last` runs on every way out of `body`. */
  | { readonly step: 'finally'; readonly body: Statement; readonly last: Statement }
  | { readonly step: 'text'; readonly parts: readonly TextPart[] };

export type Statement = Step & { readonly line: number };
export type LoopStatement = Statement & { readonly step: 'loop' | 'each' };
export type Of<Op extends Expression['op']> = Expression & { readonly op: Op };
export type Tree = Expression | Statement;

/** What a kernel does first: a test of its inputs, or reading one more of them into a variable. */
export type Guard = string | { readonly variable: Variable; readonly code: string };

/** A loop of the user's, which may have been written out, or have stayed as written. */
export interface SourceLoop {
  /** The same for all copies of it. */
  readonly id: string;
  readonly line: number;
  readonly label: Label;
  readonly outer: SourceLoop | undefined;
  readonly isText: boolean;
  readonly hasOtherCode: boolean;
}

/** What `Input`s a kernel needs, and how to tell that a call has them. */
export interface Specialised {
  readonly body: Statement;
  /** The variables of the head, in order. */
  readonly parameters: readonly Variable[];
  /** Their tests are true for the calls that it was made for. */
  readonly guards: readonly Guard[];
  readonly inputs: readonly Input[];
  readonly quiet: boolean;
  readonly reasons: readonly KernelReason[];
  readonly loops: readonly SourceLoop[];
}
