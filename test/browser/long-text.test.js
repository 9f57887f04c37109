import { expect, onTestFinished, test } from 'vitest';
import { openBrowser } from '../../scripts/browsers.js';
import { ISOLATED } from '../../scripts/static-server.js';
import { ROOT } from '../support/index.js';

test.each(['Chromium', 'Firefox'])(
  '%s writes and reads long text in shared and resizable memory',
  async (name) => {
    const browser = await openBrowser(name, ROOT, () => ISOLATED);
    onTestFinished(browser.close);
    const outcomes = await browser.visit('/test/browser/pages/long-text.html');
    expect(outcomes).toHaveLength(12);
    expect(outcomes.filter((outcome) => !outcome.endsWith(': right'))).toEqual([]);
  },
  120_000,
);
