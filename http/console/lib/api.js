// The public REST API. Paths are relative, so the console also works under a proxy's prefix.

import { pathOf } from './address.js';
import { parseAnswer } from './json.js';
import { token } from './session.js';

export class ApiError extends Error {
  /** @param {number} status 0 if no answer came @param {string} message */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/** @typedef {{query?: Query, body?: string, key?: string, signal?: AbortSignal, secret?: string}} Options */

/** @param {string} method @param {string[]} path @param {Options} [options] */
export async function request(method, path, { query, body, key, signal, secret } = {}) {
  const bearer = secret ?? token();
  const headers = new Headers();
  if (bearer) headers.set('Authorization', `Bearer ${bearer}`);
  if (key) headers.set('Idempotency-Key', key);
  const response = await fetch(`v1/${pathOf(path, query)}`, { method, headers, body, signal }).catch(
    (error) => {
      throw signal?.aborted ? error : new ApiError(0, 'The server cannot be reached.');
    },
  );
  if (response.ok) return response;
  if (response.status === 401 && secret === undefined) dispatchEvent(new Event('signed-out'));
  const problem = await response.json().catch(() => null);
  throw new ApiError(response.status, problem?.detail ?? `The server answered ${response.status}.`);
}

/** @param {string} method @param {string[]} path @param {Options} [options] @returns {Promise<any>} */
export async function send(method, path, options) {
  return parseAnswer(await (await request(method, path, options)).text());
}

/** @param {string[]} path @param {Options} [options] */
export const get = (path, options) => send('GET', path, options);

/** One for each opening of a form, so that sending it again after a lost answer does nothing twice. */
export function idempotencyKey() {
  return Array.from(crypto.getRandomValues(new Uint32Array(4)), (part) => part.toString(36)).join('-');
}
