import { chromium } from 'playwright-core';
import { findBrowser } from '../../scripts/browsers.js';

export function launchChromium() {
  return chromium.launch({
    executablePath: findBrowser('Chromium'),
    args: [
      '--use-angle=swiftshader',
      '--enable-unsafe-swiftshader',
      '--enable-unsafe-webgpu',
      '--disable-quic',
    ],
  });
}
