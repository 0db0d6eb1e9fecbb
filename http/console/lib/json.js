// JSON.parse turns numbers into doubles. Users' values therefore stay text, from the wire to the screen.

const USER_VALUES = new Set(['"result"', '"input"', '"args"', '"value"']);
const PUNCTUATION = '{}[],:';
const SPACE = ' \t\r\n';

/** Where the token that starts at `start` ends. @param {string} text @param {number} start */
function tokenEnd(text, start) {
  let at = start + 1;
  if (text[start] === '"') {
    while (at < text.length && text[at] !== '"') at += text[at] === '\\' ? 2 : 1;
    return at + 1;
  }
  if (PUNCTUATION.includes(text[start]) || SPACE.includes(text[start])) return at;
  while (at < text.length && !PUNCTUATION.includes(text[at]) && !SPACE.includes(text[at])) at++;
  return at;
}

/** @param {string} text @param {number} start */
function valueEnd(text, start) {
  let [at, depth] = [start, 0];
  do {
    if (text[at] === '{' || text[at] === '[') depth++;
    if (text[at] === '}' || text[at] === ']') depth--;
    at = tokenEnd(text, at);
  } while (depth > 0 && at < text.length);
  return at;
}

/**
 * Reads one of the API's compact answers, and leaves each user's value in it as JsonText.
 * @param {string} text
 */
export function parseAnswer(text) {
  let [quoted, copied] = ['', 0];
  for (let at = text.indexOf('"'); at >= 0; at = text.indexOf('"', at)) {
    const start = at;
    at = tokenEnd(text, at);
    if (text[at] !== ':' || !USER_VALUES.has(text.slice(start, at))) continue;
    const end = valueEnd(text, ++at);
    quoted += text.slice(copied, at) + JSON.stringify(text.slice(at, end));
    copied = at = end;
  }
  return JSON.parse(quoted + text.slice(copied));
}

/**
 * Spaces JSON out for reading: on one line, or with a member on each.
 * @param {string} text @param {{indented?: boolean, most?: number}} [options] `most` characters, about
 */
export function spaced(text, { indented = false, most = Infinity } = {}) {
  let [out, depth, previous] = ['', 0, ''];
  for (let at = 0; at < text.length;) {
    const token = text.slice(at, (at = tokenEnd(text, at)));
    if (SPACE.includes(token[0])) continue;
    const [opens, closes] = [previous === '{' || previous === '[', token === '}' || token === ']'];
    depth += Number(opens) - Number(closes);
    if (indented && (previous === ',' || opens !== closes)) out += `\n${'  '.repeat(depth)}`;
    else if (previous === ',' || previous === ':') out += ' ';
    out += previous = token;
    if (out.length > most) return `${out.slice(0, most)}…`;
  }
  return out;
}

/** Why the text is not JSON, or '' if it is. @param {string} text */
export function faultIn(text) {
  try {
    JSON.parse(text);
    return '';
  } catch (error) {
    return `This is not JSON: ${/** @type {Error} */ (error).message}`;
  }
}
