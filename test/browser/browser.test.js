import { rmSync } from 'node:fs';
import { relative } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { openBrowser } from '../../scripts/browsers.js';
import { ISOLATED, serve } from '../../scripts/static-server.js';
import { asKernels } from '../support/as-kernels.js';
import { launchChromium } from '../support/chromium.js';
import { blocksOf, PAGES, PLAIN_CHECKS, scratchFolder, writeProgram } from '../support/examples.js';
import { ROOT } from '../support/index.js';

const POLICIES = {
  '': "script-src 'self'",
  'no-workers': "script-src 'self' 'unsafe-eval'",
  workers: "script-src 'self' 'unsafe-eval'; worker-src blob:",
  trusted: "script-src 'self' 'unsafe-eval'; worker-src blob:; require-trusted-types-for 'script'",
};
const headersFor = ({ searchParams: query }) => ({
  ...(query.has('csp') && { 'content-security-policy': POLICIES[query.get('csp')] }),
  ...(query.has('isolated') && ISOLATED),
});
const server = await serve(ROOT, { headersFor });
const browser = await launchChromium();
const firefox = await openBrowser('Firefox', ROOT, headersFor);
afterAll(async () => {
  await browser.close();
  await firefox.close();
  server.close();
});

async function run(query, file = '') {
  const page = await browser.newPage();
  await page.goto(`${server.origin}/test/browser/pages/${file}?scenario=${query}`);
  const outcome = await page.evaluate('outcome');
  await page.close();
  return outcome;
}

const ENGINES = [
  ['Chromium', run],
  [
    'Firefox',
    (query, file = '') => firefox.visit(`/test/browser/pages/${file}?report&scenario=${query}`),
  ],
];

describe.each([
  ['with code generation', '', 0],
  ['under a strict CSP', '&csp', 1],
  ['under a strict CSP, with codegen: false', '&csp&no-probe', 0],
])('%s', (_, mode, violations) => {
  test('WebGL draws an interleaved mesh', async () => {
    expect((await run(`drawMesh${mode}`)).result).toEqual([
      { r: 255, g: 0, b: 51, a: 255 },
      { r: 0, g: 128, b: 255, a: 255 },
    ]);
  });

  describe.each(ENGINES)('in %s', (_, runIn) => {
    test('tuples work', async () => {
      expect(await runIn(`tuples${mode}`)).toEqual({
        result: ['P(x=3, y=2, w=1)', [2, 3], 0.0999755859375],
        violations,
      });
    });

    test('an AudioWorklet processes planar frames', async () => {
      const expected = Array.from({ length: 512 }, (_, i) => ({ left: -0.25, right: i / 1024 }));
      expect((await runIn(`renderAudio${mode}`)).result).toEqual(expected);
    });

    // Under the policy, each of the tries at JavaScript and at WebAssembly is reported once.
    test('bulk operations work', async () => {
      const max = [3001, 3003, 3005];
      expect(await runIn(`bulk${mode}`)).toEqual({
        result: [max, max],
        violations: 2 * violations,
      });
    });

    test('a kernel works', async () => {
      const { result } = await runIn(`liftPoints${mode}`);
      expect(result).toEqual([2, mode === '' ? 'indexed' : 'as written']);
    });

    test('a kernel takes SIMD', async () => {
      const { result } = await runIn(`unitPoints${mode}`);
      expect(result).toEqual([true, mode === '' ? 'simd' : 'as written']);
    });

    test('an AudioWorklet runs bulk operations', async () => {
      const [total, inWebAssembly] = (await runIn(`bulkInWorklet${mode}`)).result;
      expect(total).toBe(250);
      // Browsers differ in whether a worklet takes on its page's policy.
      if (mode === '') expect(inWebAssembly).toBe(1);
    });

    test.each([
      ['resizedMemory', [8192, 16_384, 16_384, 32_768, 5, 7]],
      ['textInResizableMemory', [true, true, true, true]],
      ['textInWorklet', 'café😀'],
      ['invertImage', [245, 255, 30, 255]],
      ['moveNaNs', [2, 0xffc12345, 0x7fa00001, 1]],
    ])('%s gives the right values', async (scenario, expected) => {
      expect((await runIn(`${scenario}${mode}`)).result).toEqual(expected);
    });
  });
});

test.each(['webglLayouts', 'webgpuLayouts'])(
  'the browser accepts all %s that we do',
  async (scenario) => {
    const { count, ...verdict } = (await run(scenario)).result;
    expect(count).toBeGreaterThan(50);
    expect(verdict).toEqual({ refused: [], takesMisaligned: false });
  },
);

/** Runs in the page, before its scripts. A frame then waits until the test calls `showFrame`. */
function holdFrames() {
  const request = requestAnimationFrame;
  globalThis.requestAnimationFrame = (draw) => {
    globalThis.showFrame = () => {
      globalThis.showFrame = undefined;
      request(draw);
    };
  };
}

/** The places of the pixels that are brighter than the background, in what the screen shows of the canvas. */
async function litPixelsOf(page) {
  const png = await page.screenshot({ style: 'fieldset, p { visibility: hidden }' });
  const places = await page.evaluate(async (base64) => {
    const image = await createImageBitmap(await (await fetch(`data:;base64,${base64}`)).blob());
    const context = new OffscreenCanvas(image.width, image.height).getContext('2d');
    context.drawImage(image, 0, 0);
    const { data } = context.getImageData(0, 0, image.width, image.height);
    const isLit = (place) => data[4 * place] + data[4 * place + 1] + data[4 * place + 2] > 150;
    return [...Array(data.length / 4).keys()].filter(isLit).join();
  }, png.toString('base64'));
  return new Set(places.match(/\d+/g));
}

test('the demo draws moving particles', async () => {
  const [width, height] = [320, 200];
  const page = await browser.newPage({ viewport: { width, height } });
  const errors = [];
  page.on('pageerror', (error) => errors.push(error));
  await page.addInitScript(holdFrames);
  await page.goto(`${server.origin}/examples/particles/`);
  const frames = [];
  // Each picture is taken after the step that follows its frame, which must leave the canvas alone.
  const stepHasEnded = () => page.waitForFunction('!!globalThis.showFrame', null, { polling: 20 });
  await stepHasEnded();
  while (frames.length < 6) {
    await page.evaluate('showFrame()');
    await stepHasEnded();
    const count = Number((await page.textContent('p')).split(' ')[0].replace(',', ''));
    frames.push({ count, lit: await litPixelsOf(page) });
  }
  await page.close();

  for (const [index, { count, lit }] of frames.entries()) {
    expect(count).toBeGreaterThan(50_000);
    // The spiral fills a good part of the canvas, and leaves the corners dark.
    expect(lit.size / (width * height), `frame ${index}`).toBeGreaterThan(0.2);
    expect(lit.size / (width * height), `frame ${index}`).toBeLessThan(0.8);
  }
  // Some die at once, and others are born.
  expect(frames[1].count).toBeLessThan(100_000);
  expect(frames[5].count).not.toBe(frames[1].count);
  const newlyLit = [...frames[5].lit].filter((place) => !frames[1].lit.has(place));
  expect(newlyLit.length).toBeGreaterThan(1000);
  expect(errors).toEqual([]);
});

test('the demo times each way to move them', { timeout: 120_000 }, async () => {
  const page = await browser.newPage({ viewport: { width: 320, height: 200 } });
  const errors = [];
  page.on('pageerror', (error) => errors.push(error));
  await page.goto(`${server.origin}/examples/particles/?isolated`);
  for (const way of ['by hand', 'by name', 'kernel', 'fastMath', 'threads']) {
    const label = page.locator('label', { hasText: way });
    await label.locator('input').check();
    await expect.poll(() => label.textContent(), { timeout: 20_000 }).toMatch(/\d ms/);
  }
  expect(errors).toEqual([]);
  await page.close();
});

describe.each(ENGINES)('threads in %s', (_, runIn) => {
  test('tell buffers apart, throw what they were given, and can be terminated', async () => {
    expect((await runIn('endOfThreads&isolated')).result).toEqual([
      1,
      expect.stringContaining('overlaps'),
      true,
      expect.stringContaining('terminated'),
    ]);
  });

  test.each(['', '&csp=workers', '&csp=trusted&policy=createScript,createScriptURL'])(
    'give the bits of the plain call%s',
    async (policy) => {
      const { result } = await runIn(`pullOnThreads&isolated${policy}`);
      expect(result).toEqual({ same: [true, true, true], posts: 6 });
    },
  );

  test.each([
    ['', /Cross-Origin-Opener-Policy: same-origin and Cross-Origin-Embedder-Policy: require-corp/],
    ['&isolated&csp=no-workers', /must allow blob: in worker-src/],
    ['&isolated&csp=trusted&policy=createScriptURL', /Code generation is forbidden here/],
    ['&isolated&csp=trusted&policy=createScript', /Trusted|CSP/],
    ['&isolated&csp', /Code generation is forbidden here/],
  ])('say what the page lacks%s', async (mode, message) => {
    expect((await runIn(`pullOnThreads${mode}`)).result).toMatch(message);
  });
});

const browserBlocksOf = (page) => blocksOf(page).filter((block) => block.browser);

// Headless Firefox has no GPU to draw with.
const needsGpu = ({ code }) => /getContext\('webgl|navigator\.gpu|WebGLRenderer/.test(code);

async function runBlocks(runIn, blocks, rewrite = (code) => code) {
  const folder = scratchFolder();
  const byUrl = (code) =>
    code
      .replace("'three'", "'/node_modules/three/build/three.module.js'")
      .replace(/'named-typed-tuple(?:\/(\w+))?'/g, (_, entry = 'index') => `'/dist/${entry}.js'`);
  const main = relative(
    ROOT,
    writeProgram(folder, blocks, PLAIN_CHECKS, undefined, (code) => byUrl(rewrite(code))),
  );
  try {
    return (await runIn(`runExample&module=/${main}`)).result;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

describe.each(ENGINES)('in %s', (engine, runIn) => {
  const runs = (blocks) => blocks.length > 0 && (engine === 'Chromium' || !blocks.some(needsGpu));

  test.each(PAGES.filter((page) => runs(browserBlocksOf(page))))(
    'the browser examples of %s give their results, with their loops as kernels too',
    async (name) => {
      expect(await runBlocks(runIn, browserBlocksOf(name))).toBe('ran');
      expect(await runBlocks(runIn, browserBlocksOf(name), asKernels)).toBe('ran');
    },
  );

  test('a locale is read with its own marks, or refused', async () => {
    const read = await runIn(
      'readInLocales&locales=kk,az,bs,uz,kk-KZ,de,ru,en-GB,th',
      'records.html',
    );
    const eitherWay = expect.toBeOneOf([
      1.234,
      expect.stringContaining('whose data this runtime has'),
    ]);
    expect(read.result).toEqual([...Array(5).fill(eitherWay), 1.234, 1.234, 1234, 1234]);
  });

  test("a year of the locale's own calendar is refused", async () => {
    expect((await runIn('readYears', 'records.html')).result).toEqual([
      2024,
      expect.stringContaining('buddhist'),
      2024,
      expect.stringContaining('persian'),
    ]);
  });
});

// The second is past one row of workgroups, and past the default size of a storage buffer.
test.each([65_536, 8_400_001])(
  'the WebGPU recipe moves each of %i particles once',
  { timeout: 180_000 },
  async (count) => {
    const [{ code }] = browserBlocksOf('docs/webgpu.md');
    const check = `moved.length; // => ${count}
      moved.findIndex(({ position: p, id }, i) => p.x !== 2 || p.z !== 2 || id !== i); // => -1`;
    expect(await runBlocks(run, [{ code: code.replace('100_000', count) + check }])).toBe('ran');
  },
);
