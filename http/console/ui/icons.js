// Each state has a shape as well as a colour. Paths are strokes on a 16 by 16 grid.

import { svg } from '../lib/dom.js';

const RING = 'M8 1.75a6.25 6.25 0 1 0 0 12.5a6.25 6.25 0 0 0 0-12.5z';

/** @type {Record<string, string>} */
const SHAPES = {
  check: 'M3 8.5l3.3 3.3L13 4.7',
  cross: 'M4 4l8 8M12 4l-8 8',
  clock: `${RING}M8 4.8V8l2.2 1.4`,
  barred: `${RING}M3.7 3.7l8.6 8.6`,
  minus: `${RING}M5.2 8h5.6`,
  warning: 'M8 2.2l6.4 11.3H1.6zM8 6.6v2.8M8 11.4v.1',
  play: 'M5 3l8 5l-8 5z',
  pause: 'M5.5 3.5v9M10.5 3.5v9',
  square: 'M4 4h8v8H4z',
  undo: 'M5.5 3L2.5 6l3 3M2.5 6h7a3.5 3.5 0 0 1 0 7H6',
  exchange: 'M2.5 5.5h11l-3-3M13.5 10.5h-11l3 3',
  flag: 'M4 14V2.5h8.5L10.5 6l2 3.5H4',
  arrow: 'M2.5 8h11M9.5 4l4 4l-4 4',
  bolt: 'M9 1.8L3.5 9H8l-1 5.2L12.5 7H8z',
  dot: 'M8 6.5a1.5 1.5 0 1 0 0 3a1.5 1.5 0 0 0 0-3z',
  contrast: `${RING}M8 1.75v12.5M8 5h5.3M8 8h6.2M8 11h5.3`,
};

/**
 * The shape and tone of each status of a run and each state of a pledge.
 * @type {Record<string, [string, string]>}
 */
const STATES = {
  running: ['play', 'busy'],
  settling: ['exchange', 'busy'],
  paused: ['pause', 'warn'],
  committed: ['check', 'good'],
  aborted: ['cross', 'bad'],
  halted: ['square', 'calm'],
  cancelled: ['barred', 'calm'],
  failed: ['bolt', 'bad'],
  mixed: ['contrast', 'warn'],
  held: ['clock', 'busy'],
  revoked: ['undo', 'warn'],
  released: ['minus', 'calm'],
  stranded: ['flag', 'warn'],
  stuck: ['warning', 'bad'],
  'needs attention': ['warning', 'bad'],
};

export const RUN_STATUSES = [
  'running',
  'settling',
  'committed',
  'aborted',
  'halted',
  'cancelled',
  'failed',
  'mixed',
];
export const PLEDGE_STATES = ['held', 'committed', 'revoked', 'released', 'stranded', 'stuck'];

/** @param {string} state */
export const toneOf = (state) => STATES[state]?.[1] ?? 'calm';

/** @param {string} name of a shape or a state */
export const iconPath = (name) => SHAPES[STATES[name]?.[0] ?? name] ?? SHAPES.dot;

/** @param {string} name of a shape or a state */
export function icon(name) {
  return svg(
    'svg',
    { class: 'icon', viewBox: '0 0 16 16', 'aria-hidden': 'true' },
    svg('path', { d: iconPath(name) }),
  );
}
