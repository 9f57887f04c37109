let copies = 0;

/** A copy of the library of its own, with the programs. `costs` replace those that it has. */
export async function libraryWith(costs) {
  const library = await import(`../.peers/with-costs.js?${copies++}`);
  Object.assign(library.COSTS, costs);
  const programs = { ...library.PROGRAMS, ...library.KINDS, ...library.LIGHT };
  function prepare(name, fastMath) {
    const program = programs[name];
    const { run, outputs } = library.prepare(program, 'natural', (fn) =>
      library.kernel(fn, { fastMath }),
    );
    return {
      outputs,
      run() {
        for (let call = 0; call < (program.calls ?? 1); call++) run();
      },
    };
  }
  return { ...library, names: Object.keys(programs), prepare };
}

export const ALWAYS_SIMD = { margin: 1e9 };
export const NEVER_SIMD = { margin: 0 };
