import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import axe from 'axe-core';
import { chromium, type BrowserContext, type BrowserContextOptions, type Locator, type Page } from 'playwright-core';
import { expect } from 'vitest';
import { PASSWORD, sample, test as base } from '../admin-fixtures.js';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];
const onPath = (name: string): string[] => (process.env.PATH ?? '').split(delimiter).map((dir) => join(dir, name));
const CHROMIUM = process.env.TEST_CHROMIUM || NAMES.flatMap(onPath).find(existsSync);
const MISSING = 'There is no Chromium on the PATH. Install it, or set TEST_CHROMIUM to its executable.';
const OFFLINE = ['--disable-background-networking', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'];

type VisitOptions = BrowserContextOptions & { name?: string; password?: string };

export const UNIVERSITY = JSON.parse(readFileSync(sample('university-profile.json'), 'utf8'));
export const PHONE = { viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true };

export const test = base.extend({
  browser: [
    // eslint-disable-next-line no-empty-pattern -- Vitest reads a fixture's needs from the pattern.
    async ({}, use) => {
      const browser = CHROMIUM && (await chromium.launch({ executablePath: CHROMIUM, args: OFFLINE }));
      await use(browser);
      if (browser) await browser.close();
    },
    { scope: 'file' },
  ],

  /**
   * Logs in and opens a page of the console, in a browser whose zone is not the installation's.
   * The test fails if the page throws, breaks its content policy, or asks another site for anything.
   */
  visit: async ({ browser, site, skip }, use) => {
    if (!browser && process.env.CI) throw new Error(MISSING);
    if (!browser) skip(MISSING);
    const contexts: BrowserContext[] = [];
    const faults: string[] = [];
    await use(async (path: string, { name = '', password = PASSWORD, ...options }: VisitOptions = {}) => {
      const viewport = { width: 1280, height: 900 };
      const context = await browser.newContext({ viewport, timezoneId: 'America/Denver', ...options });
      contexts.push(context);
      context.setDefaultTimeout(90_000);
      const page = await context.newPage();
      page.on('pageerror', (error) => faults.push(error.message));
      page.on('console', (line) => {
        const isOurs = !line.location().url.includes('mail-frame');
        if (isOurs && line.text().includes('Content Security Policy')) faults.push(line.text());
      });
      page.on('request', (request) => {
        if (request.frame() === page.mainFrame() && !request.url().startsWith(site.url)) faults.push(request.url());
      });
      await page.goto(`${site.url}/#/${path}`);
      await page.getByLabel('Password').fill(password);
      await page.getByLabel('Your name').fill(name);
      await press(page, 'Log in');
      await page.locator('.shell h1').waitFor();
      return page;
    });
    await Promise.all(contexts.map((context) => context.close()));
    expect(faults).toEqual([]);
  },
});

export function press(scope: Page | Locator, name: string | RegExp): Promise<void> {
  return scope.getByRole('button', { name, exact: true }).click();
}

/** Presses a button of the open dialog, and waits until that has closed. */
export async function confirm(page: Page, name: string | RegExp): Promise<void> {
  await press(page.getByRole('dialog'), name);
  await page.locator('dialog').waitFor({ state: 'detached' });
}

export function sees(scope: Page | Locator, text: string | RegExp): Promise<void> {
  return scope.getByText(text).filter({ visible: true }).first().waitFor();
}

/** Runs axe, and checks that nothing makes the page scroll sideways. */
export async function expectAccessible(page: Page): Promise<void> {
  await page.waitForFunction(() => !document.querySelector('.loading, [aria-busy=true]'));
  if (!(await page.evaluate('window.axe'))) await page.evaluate(axe.source);
  const { violations } = await page.evaluate<axe.AxeResults>('axe.run({ iframes: false, preload: false })');
  const found = violations.flatMap(({ id, nodes }) =>
    nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`),
  );
  expect(found, page.url()).toEqual([]);
  const width = await page.evaluate(() => document.documentElement.scrollWidth);
  expect(width, page.url()).toBeLessThanOrEqual(page.viewportSize()!.width);
}
