import { execFileSync } from 'node:child_process';
import axe from 'axe-core';
import jsQR from 'jsqr';
import {
  type Browser,
  type BrowserContextOptions,
  chromium,
  type Locator,
  type Page,
} from 'playwright-core';
import { PNG } from 'pngjs';
import { afterAll, expect, onTestFinished } from 'vitest';

export const BROWSER_TOOLS = { chromium: 'apt-get install chromium' };

/** One Chromium for a file, started when first needed. It can resolve no name, so it reaches loopback only. */
export function useBrowser() {
  let browser: Promise<Browser> | undefined;
  afterAll(async () => (await browser)?.close());
  return async function openPage(options?: BrowserContextOptions) {
    browser ??= chromium.launch({
      // The headless shell is the same engine without the browser's own windows, and much lighter.
      executablePath: execFileSync(
        'sh',
        ['-c', 'command -v chromium-headless-shell || command -v chromium'],
        {
          encoding: 'utf8',
        },
      ).trim(),
      args: [
        '--disable-gpu',
        '--disable-quic',
        '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
      ],
    });
    const context = await (await browser).newContext(options);
    const faults: string[] = [];
    context.on('weberror', (fault) => faults.push(String(fault.error())));
    context.on('console', (message) => {
      if (/Content Security Policy|Trusted(HTML|Script)/.test(message.text()))
        faults.push(message.text());
    });
    onTestFinished(async () => {
      await context.close();
      expect(faults, 'errors in the page').toEqual([]);
    });
    context.setDefaultTimeout(60_000);
    return context.newPage();
  };
}

export async function expectAccessible(page: Page) {
  if (!(await page.evaluate(`'axe' in window`))) await page.evaluate(axe.source);
  // `preload` would fetch styles against the page's policy.
  const violations = await page.evaluate<axe.Result[]>(
    `axe.run({ preload: false, resultTypes: ['violations'] }).then((all) => all.violations)`,
  );
  const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
  expect(
    serious.map(({ id, nodes }) => `${id}: ${nodes[0]!.html}`),
    page.url(),
  ).toEqual([]);
}

/** Reads the code from the pixels on the screen, as a wallet would. */
export async function readQr(code: Locator) {
  const { data, width, height } = PNG.sync.read(await code.screenshot({ caret: 'initial' }));
  return (jsQR as any)(new Uint8ClampedArray(data), width, height)?.data as string | undefined;
}
