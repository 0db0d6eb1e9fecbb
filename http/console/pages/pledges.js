// The audit across runs.

import { href } from '../lib/address.js';
import { get, request } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { exactTime, shortened } from '../lib/format.js';
import { PLEDGE_STATES } from '../ui/icons.js';
import { badge, button, callText, choice, empty, field, heading, loading, troubleSpot } from '../ui/parts.js';
import { cursorPager, filterInput, filters, isFiltered, table } from '../ui/table.js';

const DOWNLOAD_MILLIS = 60_000;

/** A plain link could not carry the token. @param {Record<string, string>} query */
async function download(query) {
  const response = await request('GET', ['pledges'], { query: { ...query, cursor: null, format: 'csv' } });
  const url = URL.createObjectURL(await response.blob());
  h('a', { href: url, download: 'pledges.csv' }).click();
  setTimeout(() => URL.revokeObjectURL(url), DOWNLOAD_MILLIS);
}

/** @param {AuditedPledge[]} pledges */
function auditTable(pledges) {
  return table(
    {
      Call: ({ run, call, site, args }) =>
        h('a', { class: 'row-link', href: href(['runs', run], { call }) }, callText(site, args, 60)),
      State: (pledge) => badge(pledge.state),
      Reason: (pledge) => shortened(pledge.reason, 200),
      Run: (pledge) => h('a', { class: 'mono', href: href(['runs', pledge.run]) }, pledge.run),
      Time: (pledge) => exactTime(pledge.time),
    },
    pledges,
  );
}

/** @param {Visit} visit */
export function pledgesPage({ main, query, signal }) {
  const list = h('div', { class: 'card' }, loading());
  const spot = troubleSpot(list);
  const exporting = button('Export CSV', async () => {
    exporting.disabled = true;
    await download(query).then(() => spot.report(null), spot.report);
    exporting.disabled = false;
  });
  fill(
    main,
    heading('Pledges', 'What each site promised, and why it was kept or taken back.', exporting),
    filters(
      field('State', choice('state', [['', 'Any'], ...PLEDGE_STATES.map((state) => [state])], query.state)),
      field('Site', filterInput('site', query)),
      field('Run', filterInput('run', query)),
      field('From (UTC)', filterInput('since', query, 'date')),
      field('Before', filterInput('until', query, 'date')),
    ),
    spot.element,
    list,
  );
  const nothing = isFiltered(query)
    ? empty('No pledge matches', 'Loosen the filters to see more.')
    : empty('No pledges yet', 'Each one appears here as soon as a site gives it.');
  get(['pledges'], { query, signal }).then(
    ({ pledges, next }) => fill(list, pledges.length > 0 ? auditTable(pledges) : nothing, cursorPager(next)),
    spot.report,
  );
}
