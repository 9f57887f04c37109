// Runs the scenario that the URL names. The page does so itself: code that the test driver
// injects is exempt from the page's Content-Security-Policy.
import { configure } from '../../../dist/index.js';
import { reportOutcome } from '../../../scripts/report-outcome.js';

const query = new URLSearchParams(location.search);
if (query.has('no-probe')) configure({ codegen: false });
if (query.has('policy')) {
  const rules = query
    .get('policy')
    .split(',')
    .map((rule) => [rule, (text) => text]);
  trustedTypes.createPolicy('default', Object.fromEntries(rules));
}
let violations = 0;
document.addEventListener('securitypolicyviolation', () => violations++);

globalThis.outcome = import('./scenarios.js').then(async (scenarios) => {
  const { [query.get('scenario')]: run } = scenarios;
  const result = await run(query);
  // Reports arrive in a later task.
  await new Promise((resolve) => setTimeout(resolve, 50));
  return { result, violations };
});
if (query.has('report')) reportOutcome(() => globalThis.outcome);
