// The front page.

import { href } from '../lib/address.js';
import { get } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { shortened } from '../lib/format.js';
import { changeDetector, keepLive } from '../lib/live.js';
import { RUN_STATUSES } from '../ui/icons.js';
import {
  age,
  card,
  choice,
  empty,
  field,
  heading,
  inlineJson,
  loading,
  runBadges,
  troubleSpot,
} from '../ui/parts.js';
import { cursorPager, filterInput, filters, isFiltered, table } from '../ui/table.js';

const MOST_URGENT = 10;

/** @param {RunSummary} run */
export const isLive = (run) => run.status === 'running' || run.status === 'settling';

/** @param {RunSummary} run */
export const hasResult = (run) => run.status === 'committed' || run.status === 'mixed';

/** @param {RunSummary[]} runs */
function runTable(runs) {
  return table(
    {
      Run: (run) =>
        h('a', { class: 'row-link mono', href: href(['runs', run.id]), 'data-key': run.id }, run.id),
      Program: (run) => [h('b', {}, run.program), h('span', { class: 'faint' }, ` v${run.version}`)],
      Status: runBadges,
      Outcome: (run) =>
        run.error ? shortened(run.error, 120) : hasResult(run) && inlineJson(run.result, 120),
      Started: (run) => age(run.created_at),
    },
    runs,
  );
}

/** @param {Visit} visit */
export async function runsPage({ main, query, signal }) {
  /** @type {{programs: ProgramVersion[]}} */
  const { programs } = await get(['programs'], { signal });
  const names = new Set([...programs.map((program) => program.name), query.program ?? '']);
  const lists = h('div', { class: 'stack runs' }, loading());
  const spot = troubleSpot(lists);
  fill(
    main,
    heading('Runs', 'Newest first, after those that need attention. This list is live.'),
    filters(
      field(
        'Program',
        choice('program', [['', 'Any'], ...[...names].filter(Boolean).map((name) => [name])], query.program),
      ),
      field(
        'Status',
        choice('status', [['', 'Any'], ...RUN_STATUSES.map((status) => [status])], query.status),
      ),
      field(
        'Attention',
        choice(
          'needs_attention',
          [
            ['', 'Any'],
            ['true', 'needed'],
            ['false', 'not needed'],
          ],
          query.needs_attention,
        ),
      ),
      field('From (UTC)', filterInput('since', query, 'date')),
      field('Before', filterInput('until', query, 'date')),
    ),
    spot.element,
    lists,
  );

  const nothing = () =>
    isFiltered(query)
      ? empty('No run matches', 'Loosen the filters to see more.')
      : empty(
          'No runs yet',
          'Start one from ',
          h('a', { href: href(['programs']) }, 'Programs'),
          ', or with ',
          h('code', {}, 'troth start'),
          '.',
        );
  const changed = changeDetector();
  async function refresh() {
    const urgentFirst = !query.needs_attention && !query.cursor;
    /** @type {{runs: RunSummary[], next: string | null}[]} */
    const [urgent, page] = await Promise.all([
      urgentFirst
        ? get(['runs'], { query: { ...query, needs_attention: true, limit: MOST_URGENT }, signal })
        : { runs: [] },
      get(['runs'], { query: { needs_attention: false, ...query }, signal }),
    ]);
    if (!changed([urgent, page])) return;
    const seeAll =
      urgent.next && h('a', { href: href(['runs'], { ...query, needs_attention: true }) }, 'See all');
    const anyUrgent = urgent.runs.length > 0;
    fill(
      lists,
      anyUrgent && h('div', { class: 'urgent' }, card('Needs attention', seeAll, runTable(urgent.runs))),
      page.runs.length > 0 &&
        card(anyUrgent ? 'Other runs' : 'Runs', null, runTable(page.runs), cursorPager(page.next)),
      page.runs.length === 0 && !anyUrgent && h('div', { class: 'card' }, nothing(), cursorPager(null)),
    );
  }
  keepLive(signal, refresh, spot.report);
}
