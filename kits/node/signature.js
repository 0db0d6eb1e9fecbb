// Standard Webhooks.

import { createHmac, timingSafeEqual } from 'node:crypto';

const TOLERANCE_MS = 300_000;

/** @param {unknown} secret */
export function signingKey(secret) {
  const encoded = /^whsec_([A-Za-z0-9+/]{2,}={0,2})$/.exec(String(secret))?.[1];
  if (!encoded) throw new TypeError('a signing secret is whsec_ followed by a key in base 64');
  return Buffer.from(encoded, 'base64');
}

/**
 * @param {Buffer} key
 * @param {import('./kit.js').SiteRequest} request
 * @param {number} now
 */
export function isSigned(key, { body, headers = {} }, now) {
  const timestamp = String(headers['webhook-timestamp']);
  if (!/^\d+$/.test(timestamp) || Math.abs(Number(timestamp) * 1000 - now) > TOLERANCE_MS) return false;
  const digest = createHmac('sha256', key).update(`${headers['webhook-id']}.${timestamp}.`).update(body);
  const expected = Buffer.from(`v1,${digest.digest('base64')}`);
  // A sender that is changing its key lists several signatures.
  return String(headers['webhook-signature'])
    .split(' ')
    .map((one) => Buffer.from(one))
    .some((one) => one.length === expected.length && timingSafeEqual(one, expected));
}
