// Colours Orc source. It only guesses at tokens; the server's compiler is the judge.

import { h } from '../lib/dom.js';

const KEYWORDS = 'as def else false if import include lambda null signal site stop then true type val where';
const TOKEN = new RegExp(
  [
    /(?<comment>--.*|\{-[^]*?(?:-\}|$))/,
    /(?<string>"(?:[^"\\\n]|\\.)*"?)/,
    /(?<number>\d+(?:\.\d+)?(?:[eE][-+]?\d+)?)/,
    /(?<name>[\p{L}_][\p{L}\p{N}_']*)/u,
    /(?<combinator>>\*>|>\w*>|<\w+<|\|(?!\|)|;)/,
    /\|\||\s+|[^]/,
  ]
    .map((part) => part.source)
    .join('|'),
  'gu',
);
const keywords = new Set(KEYWORDS.split(' '));

/** @param {RegExpMatchArray} match */
function kindOf({ 0: text, groups = {} }) {
  if (groups.name) return keywords.has(text) ? 'keyword' : /^\p{Lu}/u.test(text) ? 'site' : '';
  return Object.keys(groups).find((kind) => groups[kind]) ?? '';
}

/** Each line's tokens. A column counts characters from 1, as the compiler's do. @param {string} source */
export function tokenLines(source) {
  /** @type {{text: string, kind: string, column: number}[][]} */
  const lines = [[]];
  let column = 1;
  for (const match of source.matchAll(TOKEN)) {
    for (const [index, text] of match[0].split(/\r?\n/).entries()) {
      if (index > 0) {
        lines.push([]);
        column = 1;
      }
      if (text) lines[lines.length - 1].push({ text, kind: kindOf(match), column });
      column += [...text].length;
    }
  }
  return lines;
}

/**
 * A line of code, with its number.
 * @param {ReturnType<typeof tokenLines>[number]} tokens @param {number} number
 * @param {{column: number, name: string}[]} [marks] a class for the token at each column
 */
export function codeLine(tokens, number, marks = []) {
  const marked = new Map(
    marks.map(({ column, name }) => [tokens.findLast((token) => token.column <= column), name]),
  );
  const spans = tokens.map((token) =>
    h(
      'span',
      { class: `${token.kind} ${marked.get(token) ?? ''}`.trim() || null, 'data-column': token.column },
      token.text,
    ),
  );
  return h('div', { class: 'line', 'data-line': number }, h('span', { class: 'text' }, spans));
}
