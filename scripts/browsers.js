// Runs pages in a stock headless browser. There is no driver, which Debian's Firefox would not
// take: a page posts its outcome (see report-outcome.js), and the answer is the next page.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, writeFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { json } from 'node:stream/consumers';
import { serve } from './static-server.js';

const PAGE_TIMEOUT_MS = 120_000;

/** Keeps Firefox off the network, and its clock fine. */
const FIREFOX_PREFERENCES = {
  'network.dns.disabled': true,
  'network.proxy.type': 0,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'datareporting.policy.dataSubmissionEnabled': false,
  'browser.aboutwelcome.enabled': false,
  'browser.sessionhistory.max_total_viewers': 0,
  'privacy.reduceTimerPrecision': false,
  'dom.max_script_run_time': 0,
};

const BROWSERS = {
  Chromium: {
    commands: ['chromium', 'chromium-browser', 'google-chrome'],
    prepare: (profile) => [
      ...['--headless', '--disable-gpu', '--disable-quic', '--no-first-run', '--disable-sync'],
      ...['--disable-background-networking', '--disable-component-update', '--no-proxy-server'],
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
      '--disable-back-forward-cache',
      `--user-data-dir=${profile}`,
      ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
    ],
  },
  Firefox: {
    commands: ['firefox-esr', 'firefox'],
    prepare(profile) {
      const lines = Object.entries(FIREFOX_PREFERENCES).map(
        ([name, value]) => `user_pref("${name}", ${value});\n`,
      );
      writeFileSync(join(profile, 'user.js'), lines.join(''));
      return ['--headless', '--no-remote', '--profile', profile];
    },
  },
};

/** The program of `'Chromium'` or `'Firefox'`: from `$CHROMIUM` or `$FIREFOX`, or else from PATH. */
export function findBrowser(name) {
  const { commands } = BROWSERS[name];
  const setting = name.toUpperCase();
  const candidates = process.env.PATH.split(delimiter).flatMap((folder) =>
    commands.map((command) => join(folder, command)),
  );
  const program = process.env[setting] ?? candidates.find(existsSync);
  if (!program) throw new Error(`found none of ${commands.join(', ')} on PATH; or set ${setting}`);
  return program;
}

export function browserVersion(name) {
  const printed = execFileSync(findBrowser(name), ['--version'], { stdio: 'pipe' });
  return /\d+\.\d+/.exec(printed)[0];
}

/** `visit(path)` opens a page of `root` and gives what it reports. One page is open at a time. */
export async function openBrowser(name, root, headersFor) {
  const program = findBrowser(name);
  const profile = mkdtempSync(join(tmpdir(), 'browser-profile-'));
  let child;
  let waitingPage;
  let deliver;
  const server = await serve(root, {
    headersFor,
    async onPost(request, response) {
      const outcome = await json(request);
      waitingPage = response;
      deliver(outcome);
    },
  });

  async function visit(path) {
    const url = server.origin + path;
    const reported = new Promise((resolve) => {
      deliver = resolve;
    });
    const timer = setTimeout(deliver, PAGE_TIMEOUT_MS, { error: 'it reported nothing in time' });
    if (child) waitingPage?.end(url);
    else child = spawn(program, [...BROWSERS[name].prepare(profile), url], { stdio: 'ignore' });
    waitingPage = undefined;
    const { error, value } = await reported;
    clearTimeout(timer);
    if (error) throw new Error(`${name}, ${path}: ${error}`);
    return value;
  }

  async function close() {
    if (child?.kill()) await once(child, 'exit');
    server.close();
    // The browser's own children may go on writing for a moment.
    await rm(profile, { recursive: true, force: true, maxRetries: 10 });
  }

  return { visit, close };
}
