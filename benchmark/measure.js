// Runs one job, in a process of its own, and prints the result as JSON.
import { runJob } from './sampling.js';

console.log(JSON.stringify(await runJob(JSON.parse(process.argv[2]))));
