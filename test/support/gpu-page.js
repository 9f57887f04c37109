import { afterAll } from 'vitest';
import { serve } from '../../scripts/static-server.js';
import { launchChromium } from './chromium.js';
import { ROOT } from './index.js';

/** Opens Chromium for a file of tests. Gives what calls a function of a module in test/browser/pages. */
export async function gpuPage() {
  const server = await serve(ROOT);
  const browser = await launchChromium();
  const page = await browser.newPage();
  await page.goto(`${server.origin}/test/browser/pages/?scenario=tuples`);
  afterAll(async () => {
    await browser.close();
    server.close();
  });
  // As text, which the test runner leaves alone.
  return (name, argument, file = 'gpu-structs.js') =>
    page.evaluate(`import('./${file}').then((gpu) => gpu.${name}(${JSON.stringify(argument)}))`);
}
