import type { Browser, Page } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { cleanUp, type RunningService, startService } from '../../load-tests/support/service.js';
import { buildPage, chromiumPath, drop, expectText, launch, openTab, visit, write } from './browser.js';
import { longJoin } from './example.js';

if (!chromiumPath) console.warn('Skipping the browser tests: there is no chromium on PATH');

const results = (page: Page) => page.getByRole('main');
const region = (page: Page, name: string) => page.getByRole('region', { name, exact: true });
const click = (page: Page, name: string) => page.getByRole('button', { name }).click();
const whatIfPlan = (page: Page) => results(page).getByRole('region', { name: 'What if' });

async function copyLink(page: Page): Promise<string> {
  await click(page, 'Copy link');
  await page.getByRole('button', { name: 'Copied' }).waitFor();
  return page.evaluate(() => navigator.clipboard.readText());
}

describe.skipIf(!chromiumPath)('the workbench', () => {
  let browser: Browser;
  let service: RunningService;

  beforeAll(async () => {
    buildPage();
    [browser, service] = await Promise.all([launch(), startService(['--plan-timeout', '60s'])]);
  });

  afterAll(async () => {
    await browser?.close();
    cleanUp();
  });

  async function example(options?: Parameters<typeof visit>[2]): Promise<Page> {
    const page = await visit(browser, service.url, options);
    await page.locator('.stage').first().waitFor();
    return page;
  }

  it('is served under a policy that allows no inline code or style', async () => {
    const policy = (await fetch(service.url)).headers.get('content-security-policy');
    expect(policy).toContain("script-src 'self'");
    expect(policy).not.toMatch(/unsafe|\*/);
  });

  it('opens on a slow query, and one click shows its index beside it', async () => {
    const page = await example();
    await expectText(page.locator('.stage.scan'), /Full table scan.*orders.*SPRING24.*18\.2M rows/s);
    const width = async (selector: string) => (await page.locator(selector).first().boundingBox())?.width ?? 0;
    expect(await width('.stage.scan')).toBeGreaterThan(await width('.stage.lookup'));

    await click(page, 'Try this index');
    await expectText(region(page, 'Comparison'), /Better: [\d,]+× less work/);
    await expectText(region(page, 'Current'), 'Full table scan');
    await expectText(whatIfPlan(page), /ix_coupon/);
    await click(page, 'Reset');
    await region(page, 'Suggestion').waitFor();
  });

  it('gives the three EXPLAIN formats, the reasons and the trace', async () => {
    const page = await example();
    for (const [tab, text] of [
      ['EXPLAIN', 'Using temporary; Using filesort'],
      ['JSON', '"query_cost"'],
      ['Tree', '-> Table scan on o'],
    ]) {
      await openTab(page, tab);
      await expectText(results(page), text);
    }
    await openTab(page, 'Why');
    await expectText(page.locator('.findings'), 'CREATE INDEX');
    await expectText(
      page.getByRole('article', { name: 'o', exact: true }),
      /Range scan ix_placed.*<= placed_at.*Costs [\d.]+× more/s,
    );

    await openTab(page, 'Trace');
    await expectText(page.locator('.trace'), 'join_optimization');
    expect(await page.locator('.trace').textContent()).not.toContain('ix_placed');
    await page.getByRole('searchbox').fill('ix_placed');
    await expectText(page.locator('.trace mark'), 'ix_placed');
  });

  it('marks an error at its position, in the editor that has it', async () => {
    const page = await example();
    await write(page, 'Query', 'SELECT id\nFROM orders WHERE totl > 5');
    await expectText(page.getByRole('alert'), /Error 1054 at line 2, column 19.*totl/);
    await expectText(page.locator('.cm-lintRange-error'), /^totl$/);

    await write(page, 'Statistics', '{ "tables": { "orders": { "rows": "many" } } }');
    await expectText(page.getByRole('tab', { name: 'Statistics' }), '!');
    await write(page, 'Schema', 'CREATE TABLE t (a int,\n b nonsense)');
    await expectText(page.getByRole('tab', { name: 'Schema' }), '!');
    await expectText(page.locator('.cm-lintRange-error'), /^nonsense$/);
  });

  it.each([
    ['SELECT * FROM order_i', 'order_items'],
    ['SELECT * FROM orders o WHERE o.pla', 'placed_at'],
    ['SELECT * FROM orders WHERE coup', 'coupon'],
  ])('completes %s', async (text, name) => {
    const page = await example();
    await write(page, 'Query', text);
    await page.keyboard.press('Control+Space');
    await expectText(page.locator('.cm-tooltip-autocomplete [aria-selected]'), name);
  });

  it('hides and adds indexes, resizes tables and cools the cache', async () => {
    const page = await example();
    await write(page, 'Query', 'SELECT total FROM orders WHERE customer_id = 7');
    await page.getByRole('checkbox', { name: 'ix_customer' }).uncheck();
    await expectText(region(page, 'Comparison'), 'Worse');
    await page.getByRole('slider').press('ArrowRight');
    await expectText(whatIfPlan(page), /Full table scan.*36\.4M rows/s);

    const columns = page.getByLabel('Columns of a new index');
    await columns.fill('missing');
    await columns.press('Enter');
    await expectText(whatIfPlan(page).getByRole('alert'), 'missing');
    await click(page, 'Undo CREATE');
    await columns.fill('customer_id, total');
    await columns.press('Enter');
    await expectText(whatIfPlan(page), 'try_customer_id_total');

    await click(page, 'Reset');
    await page.getByRole('radio', { name: 'Cold' }).check();
    await expectText(region(page, 'Comparison'), 'more work');
  });

  it('takes dropped files, runs the query on their rows, and shares all of it by a link', async () => {
    const page = await example();
    await drop(page, {
      'schema.sql': 'CREATE TABLE pets (id int PRIMARY KEY, kind varchar(9), name varchar(9), KEY ix_kind (kind));',
      'query.sql': "SELECT name FROM pets WHERE kind = 'cat'",
      'pets.csv': 'id,kind,name\n1,cat,Miso\n2,dog,Rex\n3,cat,Tofu\n4,fish,Bubbles\n',
    });
    await expectText(page.locator('.stage'), /ix_kind.*estimated 2 rows.*actual 2/s);
    await page.getByRole('checkbox', { name: 'ix_kind' }).uncheck();
    await expectText(whatIfPlan(page), /Full table scan.*actual 4/s);

    const other = await visit(browser, await copyLink(page));
    await expectText(whatIfPlan(other), /Full table scan.*actual 4/s);
    await expectText(other.getByRole('textbox', { name: 'Query' }), "kind = 'cat'");
    await openTab(other, 'Rows');
    await expectText(results(other).getByRole('cell'), /^Miso\nTofu$/);
  });

  it('says so when a link leads nowhere', async () => {
    const page = await visit(browser, `${service.url}/#plan=0123`);
    await expectText(page.getByRole('alert'), 'no plan');
    await page.getByRole('link', { name: 'example' }).click();
    await expectText(results(page), 'Full table scan');
  });

  it('shows names and values that look like markup as text', async () => {
    const [table, index, value] = [
      '<img src=x onerror=alert(1)>',
      '<script>alert(2)</script>',
      '<svg onload=alert(3)>',
    ];
    const page = await example();
    await drop(page, {
      'dump.sql': `CREATE TABLE \`${table}\` (__proto__ varchar(40), b int, KEY \`${index}\` (__proto__));
        CREATE TABLE __proto__ (constructor int);
        INSERT INTO \`${table}\` VALUES ('${value}', 1), ('b', 2), ('c', 3);`,
      'query.sql': `SELECT * FROM \`${table}\` WHERE __proto__ = '${value}'`,
    });
    const views = { Plan: index, Why: index, EXPLAIN: table, JSON: table, Tree: value, Rows: value };
    for (const [tab, text] of Object.entries(views)) {
      await openTab(page, tab);
      await expectText(results(page), text);
      expect(await page.locator(':is(main, .what-if) :is(img, script, svg)').count()).toBe(0);
    }
    await openTab(page, 'Trace');
    await page.getByRole('searchbox').fill('<img');
    await expectText(page.locator('.trace'), table);
    await write(page, 'Query', 'SELECT * FROM __proto__ WHERE constr');
    await expectText(page.getByRole('alert'), 'constr');
  });

  it('fits a 17-table plan without sideways scrolling, and explains it although its trace is cut', async () => {
    const page = await example();
    await write(page, 'Options', '{ "settings": { "optimizer_trace_max_mem_size": 40000 } }');
    await write(page, 'Query', longJoin(17));
    await expectText(page.locator('.stage-table'), 'o16');
    expect(await page.locator('.stage-table').count()).toBe(17);
    expect(await page.locator('.canvas').evaluate((canvas) => canvas.scrollWidth - canvas.clientWidth)).toBe(0);
    await openTab(page, 'Why');
    await expectText(page.locator('.notice'), 'the order that won');
    expect(await page.locator('.alternatives .chosen').count()).toBe(17);
  });

  it('can be used with the keyboard alone', async () => {
    const page = await example();
    const focused = page.locator(':focus');
    await page.getByRole('textbox', { name: 'Query' }).press('Tab');
    expect(await focused.getAttribute('id')).toBe('what-if-table');

    await page.getByRole('tab', { name: 'Plan', exact: true }).press('ArrowLeft');
    await expectText(focused, 'Rows');
    await page.keyboard.press('Home');
    await region(page, 'Suggestion').waitFor();
    for (const key of ['Tab', 'Tab', 'Tab', 'Tab', 'Enter']) await page.keyboard.press(key);
    await expectText(page.getByRole('complementary'), 'order_items');
  });

  it('follows the system’s theme until told otherwise', async () => {
    const page = await example({ colorScheme: 'dark' });
    const isDark = () =>
      page.evaluate(() => Number(/\d+/.exec(getComputedStyle(document.body).backgroundColor)?.[0]) < 128);
    expect(await isDark()).toBe(true);
    await click(page, 'light theme');
    await page.reload();
    await expect.poll(isDark).toBe(false);
  });

  it('asks for an API key, and keeps it out of links', async () => {
    const secret = 'a-secret-for-this-test-only';
    const guarded = await startService(['--api-keys', `team:${secret}`]);
    async function enter(page: Page, key: string) {
      await page.getByLabel('Key', { exact: true }).fill(key);
      await page.keyboard.press('Enter');
    }

    const page = await visit(browser, guarded.url);
    await expectText(page.getByRole('dialog'), 'needs a key');
    await enter(page, 'wrong');
    await expectText(page.getByRole('dialog'), 'did not accept');
    await enter(page, secret);
    await expectText(results(page), 'Full table scan');
    const link = await copyLink(page);
    expect(link).not.toContain(secret);

    const other = await visit(browser, link);
    await enter(other, secret);
    await expectText(results(other), 'Full table scan');
  });
});
