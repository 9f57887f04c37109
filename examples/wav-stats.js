// Usage: npm start [-- file.wav]. Prints the loudest frame and each channel's range, as stored,
// and each channel's peak and RMS, where full scale is 1. For stereo, it adds the correlation.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, resolve } from 'node:path';
import { bounds, peak, rms } from 'named-typed-tuple/bulk';
import { correlationOf } from './correlation.js';
import { viewWav } from './wav.js';

function loudestIndex(levels) {
  let [loudest, most] = [0, -1];
  for (let index = 0; index < levels.length; index++) {
    const frame = levels.at(index);
    let energy = 0;
    for (const level of frame) energy += level * level;
    if (energy > most) [loudest, most] = [index, energy];
  }
  return loudest;
}

const describe = (level) => `${level.toFixed(4)} (${(20 * Math.log10(level)).toFixed(1)} dBFS)`;

function printStats(file) {
  const { frames, levels, sampleRate } = viewWav(readFileSync(file));
  const { length, layout, fields } = frames;
  console.log(`${basename(file)}: ${length} frames of ${layout.dtype} at ${sampleRate} Hz`);
  if (length === 0) return;

  const loudest = loudestIndex(levels);
  console.log(`loudest: frame ${loudest}, ${frames.get(loudest)}`);
  const [{ min, max }, peaks, means] = [bounds(frames), peak(levels), rms(levels)];
  for (const field of fields) {
    console.log(
      `${field}: ${min[field]} to ${max[field]}, peak ${describe(peaks[field])}, RMS ${describe(means[field])}`,
    );
  }
  if (fields.length === 2) {
    const { path } = correlationOf.explain(levels);
    console.log(`stereo correlation: ${correlationOf(levels).toFixed(4)} (from a kernel: ${path})`);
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
