import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import loadWabt from 'wabt';

/** Turns an imported WebAssembly text file into a module whose default export is its bytes. */
export const compileWat = {
  name: 'compile-wat',
  load: {
    filter: { id: /\.wat$/ },
    async handler(id) {
      const read = (name) => readFileSync(join(dirname(id), name), 'utf8');
      const text = readFileSync(id, 'utf8').replace(/\(@include "(.+?)"\)/g, (_, name) =>
        read(name),
      );
      const module = (await loadWabt()).parseWat(id, text);
      module.validate();
      const { buffer } = module.toBinary({});
      return { code: `export default [${buffer}];`, moduleType: 'js' };
    },
  },
};
