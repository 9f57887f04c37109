// Usage: npm start [-- file.wav]. Prints the loudest frame and each channel's range, as stored.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, resolve } from 'node:path';
import { viewWav } from './wav.js';

function printStats(path) {
  const { frames, sampleRate, silence } = viewWav(readFileSync(path));
  const { length, layout, fields } = frames;
  console.log(`${basename(path)}: ${length} frames of ${layout.dtype} at ${sampleRate} Hz`);
  if (length === 0) return;

  const [first, second] = fields.map((field) => ({ field, min: Infinity, max: -Infinity }));
  const loudest = { index: 0, energy: -1 };
  const track = (channel, sample) => {
    channel.min = Math.min(channel.min, sample);
    channel.max = Math.max(channel.max, sample);
    return (sample - silence) ** 2;
  };
  frames.forEach((frame, index) => {
    const energy = second
      ? track(first, frame.left) + track(second, frame.right)
      : track(first, frame.mono);
    if (energy > loudest.energy) Object.assign(loudest, { index, energy });
  });

  console.log(`loudest: frame ${loudest.index}, ${frames.get(loudest.index)}`);
  for (const { field, min, max } of second ? [first, second] : [first]) {
    console.log(`${field}: ${min} to ${max}`);
  }
}

// npm runs scripts in the project's folder, and leaves the caller's in INIT_CWD.
const path = process.argv[2]
  ? resolve(process.env.INIT_CWD ?? '.', process.argv[2])
  : createRequire(import.meta.url).resolve('wav/test/fixtures/M1F1-float32-AFsp.wav');
try {
  printStats(path);
} catch (error) {
  console.error(`${path}: ${error.message}`);
  process.exitCode = 1;
}
