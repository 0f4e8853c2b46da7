/** Every tab of every page, on the demo. */
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { blemishesOfPage } from '../support/blemishes.js';
import { barriers, openPage, press, served, settled, visit } from '../support/browser.ts';
import { scratchFolder } from '../support/scratch.ts';

const LOOKS = [
  { width: 1024, colorScheme: 'light' },
  { width: 1600, colorScheme: 'dark' },
];

it('the demo fills every tab from an empty folder, with nothing cut, raw or said twice, and no barrier', async () => {
  const page = await openPage(await served(join(scratchFolder(), 'new')));
  await press(page, 'Make the demo');
  await press(page, 'Run');
  await page.getByText('48 runs in').waitFor();
  const found = [];
  let views = 0;
  for (const title of await page.locator('.side a').allTextContents()) {
    await visit(page, title);
    const tabs = await page.locator('.tabs button').allTextContents();
    for (const tab of tabs.length > 0 ? tabs : ['']) {
      if (tab) await press(page.locator('.tabs'), tab);
      for (const { width, colorScheme } of LOOKS) {
        await page.setViewportSize({ width, height: 800 });
        await page.emulateMedia({ colorScheme });
        await settled(page);
        const undrawn = await page.locator('.plot:not(:has(svg))').count();
        // axe is slow, and the tabs of a page share their colours.
        const isChecked = colorScheme === 'light' || tab === (tabs[0] ?? '');
        const faults = [
          ...(await page.evaluate(blemishesOfPage)),
          ...(isChecked ? await barriers(page) : []),
          ...(undrawn > 0 ? ['A plot is not drawn.'] : []),
        ];
        found.push(...faults.map((fault) => `${title} ${tab} at ${width}: ${fault}`));
      }
      views++;
    }
  }
  expect(found).toEqual([]);
  expect(views).toBeGreaterThan(55);
});

it('a blemish is found', async () => {
  const page = await openPage(await served(scratchFolder()));
  await page.locator('main').evaluate((main) => {
    main.insertAdjacentHTML(
      'beforeend',
      `<h2>seeds_at_best</h2><small>Add --runs.</small>
      <div class="scroller"><table><tr><td class="number">${'9'.repeat(400)}</td></tr></table></div>`,
    );
  });
  expect((await page.evaluate(blemishesOfPage)).map((text) => text.split(':')[0])).toEqual([
    'hidden column',
    'raw heading',
    'flag or YAML',
  ]);
});
