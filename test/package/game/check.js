import { configure } from 'named-typed-tuple';
import { Flock } from './flock.js';

/** Whether the game's kernels do what its functions do, and what is slow in them. */
export async function check() {
  // This makes a chunk of its own.
  const { Echo } = await import('./echo.js');
  const input = Float32Array.from({ length: 9000 }, (_, i) => Math.sin(i / 9));
  const play = (kernels) => {
    configure({ kernels });
    const [flock, echo, output] = [new Flock(300), new Echo(), new Float32Array(input.length)];
    for (let frame = 0; frame < 5; frame++) flock.step(0.1);
    echo.process(input, output);
    return { flock, echo, state: `${flock.birds.data} ${output} ${flock.random.next()}` };
  };
  const [plain, { flock, echo, state }] = [play(false), play(true)];
  const explanations = [flock.step.explain(0.1), echo.process.explain(input, input)];
  return {
    isSame: state === plain.state,
    slow: explanations
      .flatMap(({ reasons }) => reasons.map(({ message }) => message))
      .filter((message) => !/SIMD/.test(message)),
    echoLoop: explanations[1].loops.map(({ file, line }) => `${file}:${line}`).join(),
  };
}
