// The console as an operator uses it, in Chromium.

import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { after, before, test } from 'node:test';

import { MARKUP, startRig, TOKENS } from './rig.js';

const STAY = `site Cheap
site Dear
val hotel = minBy(lambda(h) = h.price, [Cheap(input.guest), Dear(input.guest)])
Receive("go") >ticket> (hotel.price, ticket)`;
const HUGE = '12345678901234567890.10';

let rig;
before(async () => (rig = await startRig()));
after(() => rig.stop());

const press = (scope, name) => scope.getByRole('button', { name, exact: true }).click();
const region = (page, name) => page.getByRole('region', { name, exact: true });
const shows = (scope, text) => scope.getByText(text).first().waitFor();
const hasStatus = (page, status) => shows(page.getByRole('heading', { level: 1 }), status);
const pledgeIs = (page, site, state) =>
  region(page, 'Pledges').getByRole('row', { name: site }).locator('.badge', { hasText: state }).waitFor();
const hasFocus = (control) => control.and(control.page().locator(':focus')).waitFor();
const opsOf = (run, site) =>
  rig.heard.filter((it) => it.site === site && it.call.startsWith(run)).map((it) => it.op);

/** Presses a button, fills in its dialog, and confirms. */
async function confirm(page, opener, verb, fields = {}) {
  await press(page, opener);
  const dialog = page.getByRole('dialog');
  for (const [name, value] of Object.entries(fields)) {
    const control = dialog.locator(`[name="${name}"]`);
    await (name === 'state' ? control.selectOption(value) : control.fill(value));
  }
  await press(dialog, verb);
  await dialog.waitFor({ state: 'detached' });
}

test('deploy, start, watch it wait, signal it, and see why each pledge ended as it did', async (t) => {
  const page = await rig.open(t, '');
  await shows(page, 'No runs yet');
  await page.getByRole('navigation').getByRole('link', { name: 'Programs' }).click();
  await page.getByRole('link', { name: 'New program' }).click();
  await page.getByRole('textbox', { name: 'Source' }).fill(STAY.replace('(hotel.price', '(hotl.price'));
  await shows(page.locator('.line.error[data-line="4"]'), 'did you mean `hotel`');
  assert.equal(await page.locator('.at-error').textContent(), 'hotl');
  await page.getByRole('textbox', { name: 'Source' }).fill(STAY);
  await confirm(page, 'Deploy', 'Deploy', { name: 'stay' });
  await confirm(page, 'Start a run', 'Start', { input: `{"guest": ${HUGE}}` });

  await shows(page, 'Waiting for the signal go');
  await page.locator('.step.waiting', { hasText: 'Receive("go")' }).waitFor();
  await pledgeIs(page, 'Cheap', /held/);
  await pledgeIs(page, 'Dear', /committed/);
  await confirm(page, 'Send signal', 'Send', { value: '9007199254740993' });
  await hasStatus(page, 'committed');
  await pledgeIs(page, 'Cheap', /committed/);
  await pledgeIs(page, 'Dear', /revoked/);
  const run = page.url().split('/').at(-1);
  assert.deepEqual(opsOf(run, 'Cheap'), ['call', 'commit_init', 'commit_final']);
  assert.deepEqual(opsOf(run, 'Dear'), ['call', 'revoke_init', 'revoke_final']);
  assert.ok(rig.heard[0].body.includes('12345678901234567890.1'));
  await shows(region(page, 'Input'), HUGE);
  await shows(region(page, 'Result'), '9007199254740993');
  await shows(region(page, 'Timeline'), 'go 9007199254740993 by admin-user');
  await page.locator('.step.critical', { hasText: 'Cheap(input.guest)' }).waitFor();

  // Two clicks from the front page.
  await page.getByRole('link', { name: 'Troth' }).click();
  await page.getByRole('link', { name: run }).click();
  await page.locator('.step.unkept', { hasText: 'Dear(input.guest)' }).click();
  const shared = await rig.open(t, page.url().split('#/')[1]);
  for (const tab of [page, shared]) {
    const why = region(tab, 'Why');
    for (const text of ['not kept by the result', '{"price": 140}', '{"price": 90}', 'through hotel'])
      await shows(why, text);
    assert.equal(await tab.locator('.source span.selected').textContent(), 'Dear');
  }

  await region(page, 'Source').locator('[data-line="3"]').getByText('Cheap').click();
  await page.locator('.step.selected', { hasText: 'Cheap(input.guest)' }).waitFor();
  await page.keyboard.press('Escape');
  await region(page, 'Why').waitFor({ state: 'hidden' });
  await page.locator('.step', { hasText: 'Dear(input.guest)' }).press('Enter');
  await shows(region(page, 'Why'), 'Why Dear');
});

test('a stuck pledge is retried and resolved, and markup stays text on every page', async (t) => {
  await rig.api('PUT', 'programs/stuck', `site Stubborn\nStubborn(input) -- ${MARKUP}`);
  const { id } = await rig.api('POST', 'programs/stuck/runs?wait=60', JSON.stringify({ [MARKUP]: MARKUP }));
  const page = await rig.open(t, '');
  const staysText = async (...scopes) => {
    for (const scope of scopes) await shows(scope, MARKUP);
    assert.equal(await page.locator('main img, main b:text-is("bold")').count(), 0);
  };
  await staysText(region(page, 'Needs attention'));
  await region(page, 'Needs attention').getByRole('link', { name: id }).click();
  await staysText(
    page.getByRole('alert'),
    ...['Input', 'Result', 'Pledges', 'Timeline', 'Source'].map((name) => region(page, name)),
  );
  await shows(region(page, 'Result'), '18446744073709551617');

  await confirm(page, 'Retry', 'Retry pledge');
  await region(page, 'Timeline').getByText('commit → refused').nth(1).waitFor();
  await confirm(page, 'Resolve', 'Resolve pledge', { state: 'committed', note: MARKUP });
  await pledgeIs(page, 'Stubborn', /committed/);
  await press(region(page, 'Pledges'), 'Stubborn');
  await shows(region(page, 'Why'), `resolved as committed by admin-user: ${MARKUP}`);
  await staysText();
  assert.equal((await rig.api('GET', `runs/${id}`)).needs_attention, false);

  await page.getByRole('link', { name: 'Pledges' }).click();
  await page.getByLabel('Site').fill('Stubborn');
  await page.keyboard.press('Enter');
  await page.getByRole('link', { name: 'Clear' }).waitFor();
  await staysText(page.getByRole('table'));
  const [download] = await Promise.all([page.waitForEvent('download'), press(page, 'Export CSV')]);
  const rows = (await readFile(await download.path(), 'utf8')).trim().split('\r\n');
  assert.deepEqual(
    rows.map((row) => row.includes(id)),
    [false, true],
  );
});

test('pause, resume and cancel each ask first, and the list of runs is live', async (t) => {
  const list = await rig.open(t, 'runs?program=idle');
  await shows(list, 'No run matches');
  const id = await rig.run('idle', 'site Dear\nDear() >> Receive("never")');
  await shows(list.getByRole('row', { name: id }), 'running');
  const page = await rig.open(t, `runs/${id}`);
  await pledgeIs(page, 'Dear', /committed/);
  await confirm(page, 'Cancel', 'Back');
  await confirm(page, 'Pause', 'Pause run');
  await hasStatus(page, 'paused');
  await confirm(page, 'Resume', 'Resume run');
  await hasStatus(page, 'running');
  await confirm(page, 'Cancel', 'Cancel run');
  await pledgeIs(page, 'Dear', /revoked/);
  await shows(list.getByRole('row', { name: id }), 'cancelled');
});

test('signing in keeps the address, and a reader can change nothing', async (t) => {
  const id = await rig.run('guarded', 'Receive("never")');
  const page = await rig.open(t, `runs/${id}`, { token: '', expected: /status of 40[14]/ });
  await page.getByLabel('Token').fill('wrong');
  await press(page, 'Sign in');
  await shows(page.getByRole('alert'), 'no such token');
  await page.getByLabel('Token').fill(TOKENS.read);
  await page.keyboard.press('Enter');
  await hasStatus(page, 'running');
  assert.ok(await page.getByRole('button', { name: 'Cancel' }).isDisabled());
  await page.goto(`${rig.url}/#/runs/missing`);
  await shows(page.getByRole('alert'), 'missing');
  await press(page, 'Sign out');
  await page.getByLabel('Token').waitFor();
  assert.equal(await page.evaluate(() => sessionStorage.length + localStorage.length), 0);
});

test('every construct is drawn without helper names or overlaps, on a phone too', async (t) => {
  const id = await rig.run(
    'shapes',
    `site Cheap
     def size([]) = 0
     def size((1, _) : rest) if (true) = 2
     def size(_ : rest) = 1 + size(rest)
     val (a, b) = (Cheap(1).price, (stop ; Cheap(2) | 3))
     0 >> (it >n> Ift(n <: 3) >> n + 1) >*> Ift(it = 3) >> (if a = 1 then "_1" else (a + 1) * size([b]))`,
    '?wait=60',
  );
  for (const width of [1366, 375]) {
    const page = await rig.open(t, `runs/${id}`, { width });
    await page.locator('.lane .step.critical').first().waitFor();
    const labels = await page.locator('.step title').allTextContents();
    assert.ok(
      labels.some((label) => label.startsWith('(a + 1) * size(…)')),
      labels.join('\n'),
    );
    assert.ok(labels.some((label) => label.startsWith('"_1"')));
    for (const unfolded of [false, true]) {
      await page.getByLabel('Every edge').setChecked(unfolded);
      const boxes = await page
        .locator('.lane .box')
        .evaluateAll((all) => all.map((box) => box.getBoundingClientRect().toJSON()));
      const overlap = (a, b) =>
        a !== b && a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
      assert.deepEqual(
        boxes.filter((a) => boxes.some((b) => overlap(a, b))),
        [],
      );
      assert.equal((await page.locator('.step', { hasText: /open\(_\d/ }).count()) > 0, unfolded);
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), width);
    }
  }
});

test('a run with many calls is shown a page at a time', async (t) => {
  const id = await rig.run('many', 'site Cheap\nmap(lambda(n) = Cheap(n), range(0, 300))', '?wait=60');
  const page = await rig.open(t, `runs/${id}`);
  await shows(region(page, 'Automata'), 'Cheap(n) ×300');
  await press(region(page, 'Pledges'), 'Last');
  await shows(region(page, 'Pledges'), '276–300 of 300');
  await shows(region(page, 'Timeline'), /1–200 of \d,\d{3}/);
  await shows(region(page, 'Timeline'), 'Cheap(0) → see later pages');
  await press(region(page, 'Timeline'), 'Last');
  await shows(region(page, 'Timeline'), 'Cheap, commit → yes');
  await hasFocus(region(page, 'Timeline').getByRole('button', { name: 'First' }));
  await region(page, 'Timeline').getByText('committed', { exact: true }).waitFor();
  assert.ok((await page.getByRole('row').count()) < 300);
});

test('a queued call is named, and one that answers after it was pruned leaves nothing open', async (t) => {
  const release = rig.holdOnce();
  const id = await rig.run('queued', 'site Once\n(Once(1), Once(2))');
  const page = await rig.open(t, 'programs');
  // With neither a pledge nor a trace, only the history can name the site.
  await page.route(`**/${id}/trace`, () => {});
  await page.goto(`${rig.url}/#/runs/${id}`);
  const timeline = region(page, 'Timeline');
  await shows(timeline, 'Once is queued');
  release();
  await shows(timeline, 'Once leaves the queue');
  await hasStatus(page, 'committed');

  const releaseLate = rig.holdOnce();
  const late = await rig.run('late', 'site Once\nOnce(1) | timer(1000)', '?wait=60');
  releaseLate();
  await page.goto(`${rig.url}/#/runs/${late}?call=${late}-1`);
  await shows(timeline, 'take it back → yes');
  assert.equal(await timeline.getByText('take it back').count(), 1);
  await shows(region(page, 'Why').getByRole('definition'), 'came after the call was pruned');
});

test("offers from a variable's other clones can be told from a pledge's own rival", async (t) => {
  const id = await rig.run(
    'cities',
    `site Cheap
     site Dear
     def book(city) = val hotel = minBy(lambda(h) = h.price, [Cheap(city), Dear(city)]) # hotel
     map(book, ["Oslo", "Rome", "Nice", "Bern", "Riga", "Graz"])`,
    '?wait=60',
  );
  const page = await rig.open(t, `runs/${id}?call=${id}-12`);
  await shows(region(page, 'Why'), 'Dear("Graz")');
  await shows(region(page, 'Why'), 'Also asked for hotel, in any of its 6 clones (4 of 11)');
  assert.equal(await page.locator('.rivals button').first().textContent(), 'Cheap("Graz")');
});

test('the status and the pledges do not wait for a slow replay', async (t) => {
  const id = await rig.run('slow', 'site Cheap\nCheap() >> Receive("go")');
  const page = await rig.open(t, 'programs');
  const asked = page.waitForRequest('**/trace');
  await page.route('**/trace', () => {});
  await page.goto(`${rig.url}/#/runs/${id}`);
  await asked;
  await rig.api('POST', `runs/${id}/signals/go`, '1');
  await hasStatus(page, 'committed');
  await pledgeIs(page, 'Cheap', /committed/);
});

test("a live run does not replace the pledges' filter while it is in use", async (t) => {
  const id = await rig.run('ticking', 'site Cheap\nCheap() >> Receive("a") >> Cheap() >> Receive("b")');
  const page = await rig.open(t, `runs/${id}`);
  await pledgeIs(page, 'Cheap', /held/);
  const filter = await region(page, 'Pledges').getByLabel('State').elementHandle();
  await filter.selectOption('held');
  await rig.api('POST', `runs/${id}/signals/a`, '1');
  await page.locator('option', { hasText: 'held (2)' }).waitFor({ state: 'attached' });
  assert.ok(await filter.evaluate((element) => element.isConnected));
  assert.equal(await filter.inputValue(), 'held');
});

test('the focus goes to the panel and back, and outlasts a dialog', async (t) => {
  const id = await rig.run('keys', 'site Cheap\nCheap() >> Receive("never")');
  const page = await rig.open(t, `runs/${id}`, { expected: /status of 409/ });
  const control = (name) => page.getByRole('button', { name, exact: true });
  await control('Cheap').press('Enter');
  await shows(region(page, 'Why'), '{"price": 90}');
  await hasFocus(region(page, 'Why').locator('.body'));
  await page.keyboard.press('Escape');
  await hasFocus(control('Cheap'));

  await control('Pause').press('Enter');
  await control('Pause run').press('Enter');
  await hasFocus(control('Resume'));

  await control('Send signal').press('Enter');
  await page.getByLabel('Name').fill('never');
  await rig.api('POST', `runs/${id}/cancel?wait=60`);
  await control('Send').press('Enter');
  await page.getByRole('dialog').getByRole('alert').waitFor();
  await hasFocus(control('Send'));
});
