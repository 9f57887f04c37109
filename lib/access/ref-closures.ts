import type { Field, Leaf } from '../layout/fields.ts';
import { isLeaf } from '../layout/fields.ts';
import type { Layout } from '../layout/layout.ts';
import { AT, hasLoneView, VALUES } from '../layout/layout.ts';
import { isText } from '../layout/parts.ts';
import type { Properties } from '../support/validate.ts';
import type { Scalar } from '../typed/dtypes.ts';
import type { FieldRefs, Ref, RefClass } from './refs.ts';
import { fixedArraysOf } from './refs.ts';
import type { Access, Getter } from './value-closures.ts';
import { codecOf, valueAccess } from './value-closures.ts';
import { writeItem } from './write-closures.ts';

// The twin of ref-code.ts: for where code may not be generated, and for records of very many fields.

/** Makes the function that gives a plain copy of a field. */
export function plainCopier(layout: Layout, field: Field): Getter {
  const { part } = field;
  if (part.kind === 'scalar') return valueAccess(layout)[field.firstLeaf]!.get;
  const children = field.children.map((child) => plainCopier(layout, child));
  if (part.kind === 'array') return fixedArraysOf(part).copier(field, children[0]!, layout);
  // A copy of this has every key as its own, `__proto__` too, so that assigning to it is safe.
  const template = Object.fromEntries(part.fields.map((name) => [name, null]));
  return (values, at) => {
    const object: Properties = { ...template };
    for (let slot = 0; slot < children.length; slot++) {
      object[part.fields[slot]!] = children[slot]!(values, at);
    }
    return object;
  };
}

/** Engines optimise none but literal names in code that all layouts share. */
type CommonRef = { '#values': unknown; '#at': number };

const hasCommonKeys = ({ valuesKey, atKey }: Layout): boolean =>
  valuesKey === VALUES && atKey === AT;

function createRefClass(layout: Layout): RefClass {
  const { valuesKey, atKey } = layout;
  if (!hasCommonKeys(layout)) {
    return class {
      constructor(values: unknown, at: number) {
        Object.assign(this, { [valuesKey]: values, [atKey]: at });
      }
    } as RefClass;
  }
  return class {
    constructor(values: unknown, at: number) {
      (this as unknown as CommonRef)['#values'] = values;
      (this as unknown as CommonRef)['#at'] = at;
    }
  } as RefClass;
}

/** The commonest accessors are spelled out: an engine inlines only so much into one loop. */
function directAccessor(layout: Layout, leaf: Leaf): PropertyDescriptor | undefined {
  const { view, spacing, index, bool, names } = leaf;
  if (
    bool ||
    names ||
    spacing !== 1 ||
    layout.movable ||
    layout.growing ||
    !hasCommonKeys(layout)
  ) {
    return undefined;
  }
  const [load, save, hint] = codecOf(layout, leaf);
  if (hasLoneView(layout)) {
    return {
      get(this: CommonRef) {
        return load(this['#values'], this['#at'] + index, hint);
      },
      set(this: CommonRef, value: Scalar) {
        save(this['#values'], this['#at'] + index, value, hint);
      },
    };
  }
  if (index !== 0) return undefined;
  return {
    get(this: CommonRef) {
      return load((this['#values'] as unknown[])[view], this['#at'], hint);
    },
    set(this: CommonRef, value: Scalar) {
      save((this['#values'] as unknown[])[view], this['#at'], value, hint);
    },
  };
}

function accessor(layout: Layout, { get, set }: Access): PropertyDescriptor {
  const { valuesKey, atKey } = layout;
  if (!hasCommonKeys(layout)) {
    return {
      get(this: Ref) {
        return get(this[valuesKey], this[atKey] as number);
      },
      set(this: Ref, value: unknown) {
        set(this[valuesKey], this[atKey] as number, value);
      },
    };
  }
  return {
    get(this: CommonRef) {
      return get(this['#values'], this['#at']);
    },
    set(this: CommonRef, value: unknown) {
      set(this['#values'], this['#at'], value);
    },
  };
}

/** The refs of each field, by its number. */
export function closureRefs(layout: Layout): (FieldRefs | undefined)[] {
  const classes = layout.fields.map((field) => (isLeaf(field) ? null : createRefClass(layout)));
  const accessTo = (field: Field): Access => {
    const Ref = classes[field.number];
    if (!Ref) return valueAccess(layout)[field.firstLeaf]!;
    return {
      get: isText(field.part) ? plainCopier(layout, field) : (values, at) => new Ref(values, at),
      set: (values, at, item) => writeItem(layout, field, values, at, item),
    };
  };
  const memberAccessor = (member: Field): PropertyDescriptor =>
    (isLeaf(member) && directAccessor(layout, member)) || accessor(layout, accessTo(member));

  return layout.fields.map((field): FieldRefs | undefined => {
    const { part, children, number } = field;
    if (part.kind === 'scalar') return undefined;
    const descriptors =
      part.kind === 'array'
        ? fixedArraysOf(part).methods(layout, field, accessTo(children[0]!))
        : children.map(memberAccessor);
    return {
      Ref: classes[number]!,
      descriptors,
      plain: plainCopier(layout, field),
      copyOut(ref, list) {
        for (let slot = 0; slot < descriptors.length; slot++) {
          list[slot] = descriptors[slot]!.get!.call(ref);
        }
        return list;
      },
    };
  });
}
