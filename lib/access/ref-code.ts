import type { Field } from '../layout/fields.ts';
import { isLeaf } from '../layout/fields.ts';
import type { Layout } from '../layout/layout.ts';
import { AT, VALUES } from '../layout/layout.ts';
import { isText } from '../layout/parts.ts';
import { js, literal, literalKey } from '../support/codegen.ts';
import { checkIndex } from '../support/validate.ts';
import { plainCopier } from './ref-closures.ts';
import { fixedArraysOf } from './refs.ts';
import { childrenAt, getCode, setCode } from './value-code.ts';
import { writeItem } from './write-closures.ts';
import { atPosition, canSpell, writerCode, writerScope } from './write-code.ts';

// The source of the refs to each field. ref-closures.ts is its twin.
//
// What keeps a loop over refs as quick as hand indexing. Measure any change with `npm run bench`.
// - Functions are tiny. V8 inlines only so much into one loop, and Firefox nothing of over 130
//   bytes of bytecode; `var` takes fewer of those than `const`.
// - Every guard is a typed array read compared with `undefined`, which compiles to a bounds check.
//   Any other branch to an error stops V8 from hoisting loads out of the caller's loop.
// - A new ref never meets another value in a conditional, or it would have to be allocated.

const OWN_VALUES = `this[${literal(VALUES)}]`;
const OWN_AT = `this[${literal(AT)}]`;

const className = ({ number }: Field): string => (number === 0 ? 'Ref' : `Ref${number}`);

/** What a ref reads for a member or an element. */
function childCode(layout: Layout, field: Field, values: string, at: string): string {
  if (isLeaf(field)) return getCode(layout, field, values, at);
  const reader = isText(field.part) ? `refs[${field.number}].plain` : `new ${className(field)}`;
  return `${reader}(${values}, ${at})`;
}

/** Statements that write `value` to a member or an element. */
function assignCode(layout: Layout, field: Field, at: string): string {
  if (isLeaf(field)) return setCode(layout, field, OWN_VALUES, at);
  return `assign${field.number}(${OWN_VALUES}, ${at}, value);`;
}

function plainCode(layout: Layout, field: Field, at: string): string {
  const { part } = field;
  if (part.kind === 'scalar' || isText(part)) return childCode(layout, field, 'values', at);
  const copies = childrenAt(field, at).map(([child, position]) =>
    plainCode(layout, child, position),
  );
  if (part.kind === 'array') return `[${copies.join()}]`;
  return `{${copies.map((copy, slot) => `${literalKey(part.fields[slot]!)}: ${copy}`).join()}}`;
}

const refClass = (field: Field): string => js`
  var ${className(field)} = class {
    constructor(values, at) {
      ${OWN_VALUES} = values;
      ${OWN_AT} = at;
    }
  };`;

function assignFunction(layout: Layout, field: Field): string {
  const { number } = field;
  return js`
    ${writerCode(layout, field, `put${number}`, atPosition(layout, field))}

    function assign${number}(values, at, item) {
      if (!put${number}(values, at, item)) writeItem(layout, layout.fields[${number}], values, at, item);
    }`;
}

function getterCode(layout: Layout, member: Field): string {
  if (!layout.growing || !isLeaf(member))
    return `return ${childCode(layout, member, OWN_VALUES, OWN_AT)};`;
  return js`
    var values = ${OWN_VALUES}, at = ${OWN_AT};
    return ${getCode(layout, member, 'values', 'at')};`;
}

const accessor = (layout: Layout, member: Field): string => js`{
  get() {${getterCode(layout, member)}},
  set(value) {
    ${assignCode(layout, member, OWN_AT)}
  },
},`;

/** The `FieldRefs` of a field, as an element of a list. */
function fieldRefsCode(layout: Layout, field: Field): string {
  const { part, children, number } = field;
  if (part.kind === 'scalar') return 'undefined,';
  const isArray = part.kind === 'array';
  const descriptors = isArray
    ? fixedArraysOf(part).methodsCode(
        layout,
        field,
        childCode(layout, children[0]!, OWN_VALUES, 'at'),
        assignCode(layout, children[0]!, 'at'),
      )
    : children.map((member) => accessor(layout, member));
  const plain =
    canSpell(field) && !isText(part)
      ? `(values, at) => (${plainCode(layout, field, 'at')})`
      : `plainCopier(layout, layout.fields[${number}])`;
  const copies = isArray
    ? []
    : part.fields.map((name, slot) => `list[${slot}] = ref[${literal(name)}];`);
  return js`{
    Ref: ${className(field)},
    descriptors: [${descriptors}],
    plain: ${plain},
    copyOut(ref, list) {
      ${copies}
      return list;
    },
  },`;
}

/** What the text of `refsCode` needs in scope. */
export function refScope(layout: Layout): Record<string, unknown> {
  return { ...writerScope(layout), layout, checkIndex, writeItem, plainCopier };
}

/** Declares `Ref`, the class of refs to whole records, and `refs`, the `FieldRefs` of each field. */
export function refsCode(layout: Layout): string {
  const inner = layout.fields.filter((field) => field.number > 0 && !isLeaf(field));
  return js`
    ${[layout.root, ...inner].map(refClass)}
    ${inner.map((field) => assignFunction(layout, field))}
    var refs = [${layout.fields.map((field) => fieldRefsCode(layout, field))}];`;
}
