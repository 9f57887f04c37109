const KEPT_TIMES = 15;

/** Adds a choice for each way. Gives the function that takes the chosen one, and shows its median time. */
export function createSwitch(parent, ways) {
  const rows = Object.entries(ways).map(([name, way]) => {
    const input = Object.assign(document.createElement('input'), {
      type: 'radio',
      name: 'way',
      disabled: !way,
      checked: name.includes('fastMath'),
    });
    const output = document.createElement('output');
    output.textContent = way ? '' : 'needs an isolated page';
    parent.appendChild(document.createElement('label')).append(input, name, output);
    return { way, input, output, times: [] };
  });

  return async () => {
    // Each way first gets some turns of its own, so that all have a figure.
    const { way, output, times } =
      rows.find((row) => row.way && row.times.length < KEPT_TIMES) ??
      rows.find(({ input }) => input.checked);
    const start = performance.now();
    await way();
    if (times.push(performance.now() - start) > KEPT_TIMES) times.shift();
    const median = times.toSorted((a, b) => a - b)[times.length >> 1];
    output.textContent = `${median.toFixed(2)} ms`;
  };
}
