// JSON whose numbers keep their digits. Node 20's JSON cannot show or take a number's text, so such
// numbers cross it as strings that start with an unguessable mark.

import { randomUUID } from 'node:crypto';

const NESTING = 200;
const NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/;
// Meant for valid JSON only.
const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|[-\d][-+.\deE]*|[[\]{}]/g;
const MARK = randomUUID();
const MARKED = new RegExp(`"${MARK}([^"]*)"`, 'g');

export class ExactNumber {
  /** @param {string} text */
  constructor(text) {
    if (typeof text !== 'string' || !NUMBER.test(text))
      throw new TypeError('an ExactNumber takes a JSON number as text');
    this.text = text;
    Object.freeze(this);
  }

  toString() {
    return this.text;
  }

  /** Without this, `amount + 1` would join two texts. */
  valueOf() {
    const digits = this.text.replace(/[eE].*|[-.]/g, '');
    const significant = /[1-9](?:\d*[1-9])?/.exec(digits)?.[0] ?? '';
    const number = Number(this.text);
    if (significant.length > 15 || !Number.isFinite(number) || (significant && number === 0)) {
      throw new RangeError('arithmetic would round this ExactNumber; use its text');
    }
    return number;
  }
}

/**
 * Throws SyntaxError.
 * @param {string} text
 * @returns {any}
 */
export function parseJson(text) {
  const plain = JSON.parse(text);
  let depth = 0;
  const marked = text.replace(TOKEN, (token) => {
    if (token === '[' || token === '{') {
      if (++depth > NESTING) throw new SyntaxError(`JSON is nested more than ${NESTING} deep`);
    } else if (token === ']' || token === '}') {
      --depth;
    } else if (token[0] !== '"' && String(Number(token)) !== token) {
      return `"${MARK}${token}"`;
    }
    return token;
  });
  if (marked.length === text.length) return plain;
  return JSON.parse(marked, (_, value) =>
    typeof value === 'string' && value.startsWith(MARK) ? new ExactNumber(value.slice(MARK.length)) : value,
  );
}

/** @param {unknown} root */
export function writeJson(root) {
  const marked = JSON.stringify(root, (_, value) => {
    // JSON.stringify would write null, and so hide a price that went wrong.
    if (typeof value === 'number' && !Number.isFinite(value))
      throw new TypeError(`JSON cannot hold ${value}`);
    return value instanceof ExactNumber || typeof value === 'bigint' ? `${MARK}${value}` : value;
  });
  return marked.replace(MARKED, '$1');
}
