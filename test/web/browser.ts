// Drives the built page in Chromium, as a user would.
import { execFileSync } from 'node:child_process';
import { type Browser, type BrowserContextOptions, chromium, type Locator, type Page } from 'playwright-core';
import { expect, onTestFinished } from 'vitest';
import { findProgram } from '../../load-tests/support/process.js';

const PATIENCE_MS = 60_000;
const QUIET = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

export const chromiumPath = findProgram('chromium') ?? findProgram('chromium-browser') ?? findProgram('google-chrome');

export const launch = (): Promise<Browser> => chromium.launch({ executablePath: chromiumPath, args: QUIET });

/** Leaves the old assets in place, since other tests may be serving them. */
export function buildPage(): void {
  const env = { ...process.env, NODE_ENV: 'production' };
  execFileSync('npm', ['run', '--silent', 'build:web', '--', '--emptyOutDir=false'], { env });
}

/** The test fails if the page throws, breaks its content security policy, or calls another host. */
export async function visit(browser: Browser, url: string, options: BrowserContextOptions = {}): Promise<Page> {
  const context = await browser.newContext({
    viewport: { width: 1440, height: 900 },
    permissions: ['clipboard-read', 'clipboard-write'],
    ...options,
  });
  context.setDefaultTimeout(PATIENCE_MS);
  const page = await context.newPage();
  const faults: string[] = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (message) => /Content.Security.Policy/i.test(message.text()) && faults.push(message.text()));
  page.on('request', (request) => new URL(request.url()).origin !== new URL(url).origin && faults.push(request.url()));
  onTestFinished(async () => {
    await context.close();
    expect(faults).toEqual([]);
  });
  await page.goto(url);
  return page;
}

export async function expectText(locator: Locator, text: string | RegExp): Promise<void> {
  await expect.poll(async () => (await locator.allTextContents()).join('\n'), { timeout: PATIENCE_MS }).toMatch(text);
}

export const openTab = (page: Page, name: string): Promise<void> =>
  page.getByRole('tab', { name: new RegExp(`^${name}`) }).click();

export async function write(page: Page, editor: string, text: string): Promise<void> {
  await openTab(page, editor);
  await page.getByRole('textbox', { name: editor }).press('ControlOrMeta+a');
  await page.keyboard.insertText(text);
}

export async function drop(page: Page, files: Record<string, string>): Promise<void> {
  const dataTransfer = await page.evaluateHandle((entries) => {
    const transfer = new DataTransfer();
    for (const [name, text] of entries) transfer.items.add(new File([text], name));
    return transfer;
  }, Object.entries(files));
  await page.getByRole('textbox', { name: 'Query' }).dispatchEvent('drop', { dataTransfer });
}
