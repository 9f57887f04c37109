import type { Layout } from '../layout/layout.ts';
import { remembered } from '../support/cache.ts';
import { compile, js } from '../support/codegen.ts';
import type { Properties } from '../support/validate.ts';

// Engines hoist a named property out of a loop, but not an array's element. So generated code
// finds a layout's views on an object, as `view0`, `view1` and so on.

const names: string[] = [];

export function viewName(number: number): string {
  names[number] ??= `view${number}`;
  return names[number];
}

const viewsClass = /* @__PURE__ */ remembered((layout: Layout) => {
  const properties = layout.views.map((_, number) => `this.${viewName(number)} = null;`);
  return compile<new () => Properties>(
    `${layout.name} views`,
    {},
    js`
      return class Views {
        constructor() {${properties}}
      };`,
  );
});

/** Properties added by a computed key would soon make the object a dictionary. */
export function blankNamedViews(layout: Layout): Properties {
  return new (viewsClass(layout))();
}
