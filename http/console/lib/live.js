// Keeps a page up to date by asking again.

import { ApiError } from './api.js';

// What the user has just done has its effects soon, so the first pauses are short.
const FIRST_PAUSE = 125;
const LONGEST_PAUSE = 1000;
// A slow answer makes the next one wait, so a large run takes at most a fifth of the server's time.
const REST_PER_WORK = 4;

/** Asking again would not help. @param {unknown} error */
const isLasting = (error) => error instanceof ApiError && [400, 401, 403, 404].includes(error.status);

/**
 * Calls `refresh` now and then, until it returns 'done' or the page is left. A hidden tab asks nothing.
 * @param {AbortSignal} signal
 * @param {() => Promise<'done' | void>} refresh
 * @param {(trouble: Error | null) => void} report after each call
 * @returns {() => void} asks at once
 */
export function keepLive(signal, refresh, report) {
  let [timer, pause, busy, stale] = [0, FIRST_PAUSE, false, false];
  async function ask() {
    clearTimeout(timer);
    stale = busy;
    if (busy || signal.aborted) return;
    busy = true;
    const began = performance.now();
    let done;
    try {
      done = (await refresh()) === 'done';
      report(null);
    } catch (error) {
      if (signal.aborted) return;
      done = isLasting(error);
      report(/** @type {Error} */ (error));
    }
    busy = false;
    pause = Math.min(pause * 2, LONGEST_PAUSE);
    if (stale) ask();
    else if (!done)
      timer = setTimeout(askIfSeen, Math.max(pause, (performance.now() - began) * REST_PER_WORK));
  }
  const askIfSeen = () => document.hidden || ask();
  document.addEventListener('visibilitychange', askIfSeen, { signal });
  ask();
  return () => {
    pause = FIRST_PAUSE;
    ask();
  };
}

/**
 * For slow work that nothing else should wait for. It rests after each turn, and tries again if it fails.
 * @param {AbortSignal} signal
 * @param {() => Promise<void>} work
 * @param {(trouble: Error | null) => void} report after each turn
 * @returns {() => void} asks for one more turn
 */
export function inBackground(signal, work, report) {
  let [wanted, busy] = [false, false];
  return async () => {
    wanted = true;
    if (busy) return;
    busy = true;
    while (wanted && !signal.aborted) {
      wanted = false;
      const began = performance.now();
      let pause = 0;
      try {
        await work();
        report(null);
      } catch (error) {
        if (signal.aborted) return;
        wanted ||= !isLasting(error);
        pause = LONGEST_PAUSE;
        report(/** @type {Error} */ (error));
      }
      const rest = Math.max(pause, (performance.now() - began) * REST_PER_WORK);
      await new Promise((rested) => setTimeout(rested, rest));
    }
    busy = false;
  };
}

/** A test that holds whenever it is given something other than the last time. */
export function changeDetector() {
  let last = '';
  return (/** @type {unknown} */ value) => {
    const before = last;
    last = JSON.stringify(value);
    return last !== before;
  };
}
