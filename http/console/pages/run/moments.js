// Turns a run's history into lines for people: each request goes on one line with its answer.

import { h } from '../../lib/dom.js';
import { duration, shortened } from '../../lib/format.js';
import { toneOf } from '../../ui/icons.js';
import { callText, inlineJson } from '../../ui/parts.js';

/**
 * @typedef {object} Moment
 * @property {string} kind
 * @property {string} shape
 * @property {string} tone
 * @property {Child} text
 * @property {Entry} entry
 * @property {Child} [answer]
 * @property {string} [until] when the answer came
 */

/** Each message's kind, and what it asks of a site. @type {Record<string, [string, string]>} */
const MESSAGES = {
  commit_init: ['vote', 'can you commit?'],
  revoke_init: ['vote', 'can you revoke?'],
  commit_final: ['final', 'commit'],
  revoke_final: ['final', 'revoke'],
  abort_final: ['final', 'abort'],
  cancel: ['cancel', 'take it back'],
};

/** @param {Entry} entry one that has to do with a settlement message */
const messageIn = ({ op = '' }) => MESSAGES[op] ?? ['message', op];

/** @param {string | null | undefined} text */
const brief = (text) => shortened(text ?? '', 400);

/**
 * The shape, tone and text of an entry that answers a request.
 * @param {Entry} entry
 * @returns {[string, string, Child] | undefined}
 */
function answerIn(entry) {
  switch (entry.type) {
    case 'replied':
      return ['arrow', 'busy', inlineJson(entry.value ?? 'null')];
    case 'silenced':
      return ['minus', 'calm', 'no value'];
    case 'pruned':
      return ['barred', 'calm', 'pruned'];
    case 'call_failed':
      return ['cross', 'bad', `failed: ${brief(entry.reason)}`];
    case 'withdrawn':
      return ['minus', 'calm', 'withdrawn'];
    case 'answered':
      return entry.ack ? ['check', 'good', 'yes'] : ['cross', 'bad', `refused: ${brief(entry.reason)}`];
    default:
      return undefined;
  }
}

/**
 * The kind, shape, tone and text of any other.
 * @param {Entry} entry
 * @param {Child} site
 * @returns {[string, string, string, Child]}
 */
function statementIn(entry, site) {
  const { type, state = '', status = '' } = entry;
  const by = entry.by ? ` by ${entry.by}` : '';
  const note = entry.note && `: ${brief(entry.note)}`;
  switch (type) {
    case 'started':
      return ['run', 'play', 'calm', 'started'];
    case 'status':
      return ['run', status, toneOf(status), [h('b', {}, status), entry.error && `: ${brief(entry.error)}`]];
    case 'cancelled':
    case 'paused':
    case 'resumed':
      return ['run', type === 'resumed' ? 'play' : type, 'warn', type + by];
    case 'called':
      return ['call', 'clock', 'busy', callText(entry.site ?? '', entry.args ?? '')];
    case 'call_queued':
      return ['call', 'pause', 'calm', [site, ' is queued, as the call has to wait']];
    case 'call_departing':
      return ['call', 'play', 'calm', [site, ' leaves the queue']];
    case 'accepted':
      return ['call', 'clock', 'busy', [site, ' will reply later']];
    case 'replied_late':
      return ['call', 'arrow', 'calm', [site, ' replied after it was pruned']];
    case 'sent': {
      const [kind, request] = messageIn(entry);
      return [kind, 'clock', 'busy', [site, `, ${request}`]];
    }
    case 'attempt_failed':
      return [
        'retry',
        'warning',
        'warn',
        [site, `, attempt ${entry.attempt} failed: ${brief(entry.reason)}`],
      ];
    case 'pledge':
      return ['pledge', state, toneOf(state), [site, ` is ${state}: ${brief(entry.reason)}`]];
    case 'timer_set':
      return [
        'timer',
        'clock',
        'calm',
        `set for ${duration(Date.parse(entry.due ?? '') - Date.parse(entry.time))}`,
      ];
    case 'timer_fired':
      return ['timer', 'bolt', 'busy', 'fired'];
    case 'signalled':
      return [
        'signal',
        'flag',
        'busy',
        [h('b', {}, brief(entry.name)), ' ', inlineJson(entry.value ?? 'null'), by],
      ];
    case 'retried':
      return ['operator', 'undo', 'warn', [site, ` retried${by}`, note]];
    case 'resolved':
      return ['operator', 'check', 'good', [site, ` resolved as ${state}${by}`, note]];
    case 'report_sent':
      return ['parent', 'arrow', 'calm', 'reported to the parent run'];
    case 'report_taken':
      return ['parent', 'check', 'calm', 'the parent run has the report'];
    case 'parent_asked':
      return ['parent', 'exchange', 'calm', `from the parent run: ${messageIn(entry)[1]}`];
    case 'error':
      return ['error', 'cross', 'bad', `${entry.source}: ${brief(entry.reason)}`];
    case 'printed':
    case 'published':
      return ['output', 'dot', 'calm', h('code', {}, brief(entry.text))];
    default:
      return ['run', 'dot', 'calm', [type.replaceAll('_', ' '), entry.op && ` ${entry.op}`]];
  }
}

/**
 * @param {Entry[]} entries
 * @param {(call: string) => string | undefined} siteOf
 * @param {boolean} [goesOn] later entries exist, so a request with no answer here may well have one
 */
export function momentsOf(entries, siteOf, goesOn = false) {
  /** @type {Moment[]} */
  const moments = [];
  /** @type {Map<string, Moment>} */
  const unanswered = new Map();
  // `siteOf` may not know a call that has no pledge.
  const sites = new Map(entries.filter((entry) => entry.site).map(({ call, site }) => [call, site]));
  for (const entry of entries) {
    // A pledge's ordinary changes only repeat the answers around them.
    if (entry.type === 'pledge' && entry.state !== 'stuck' && entry.state !== 'stranded') continue;
    const site = h('b', {}, sites.get(entry.call) ?? siteOf(entry.call ?? '') ?? entry.call);
    const key = `${entry.call} ${entry.op} ${entry.settlement}`;
    const answer = answerIn(entry);
    const request = answer && unanswered.get(key);
    if (request) {
      [request.shape, request.tone, request.answer] = answer;
      request.until = entry.time;
      unanswered.delete(key);
    } else if (answer) {
      const [kind, asked] = entry.op ? messageIn(entry) : ['call', ''];
      const text = [site, asked && `, ${asked}`];
      moments.push({ kind, shape: answer[0], tone: answer[1], text, answer: answer[2], entry });
    } else if (entry.type !== 'sent' || !unanswered.has(key)) {
      // A message that is sent again before its answer stays on its first line.
      const [kind, shape, tone, text] = statementIn(entry, site);
      moments.push({ kind, shape, tone, text, entry });
      if (entry.type === 'called' || entry.type === 'sent') unanswered.set(key, moments[moments.length - 1]);
    }
  }
  for (const request of goesOn ? unanswered.values() : []) {
    [request.shape, request.tone] = ['dot', 'calm'];
    request.answer = h('span', { class: 'faint' }, 'see later pages');
  }
  return moments;
}

/** @param {Moment} moment */
export const momentText = ({ text, answer }) => [
  text,
  answer && [h('span', { class: 'faint' }, ' → '), answer],
];
