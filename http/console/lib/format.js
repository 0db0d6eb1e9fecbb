/** @type {[string, number][]} */
const UNITS = [
  ['d', 86_400_000],
  ['h', 3_600_000],
  ['min', 60_000],
  ['s', 1000],
];

/** In its largest unit. @param {number} millis */
export function duration(millis) {
  const [unit, size] = UNITS.find(([, least]) => millis >= least) ?? ['ms', 1];
  const amount = millis / size;
  return `${amount < 10 ? Math.round(amount * 10) / 10 : Math.floor(amount)} ${unit}`;
}

/** @param {string} time */
export function fromNow(time) {
  const ago = Date.now() - Date.parse(time);
  if (Math.abs(ago) < 1000) return 'just now';
  const span = duration(Math.abs(ago)).replace(/\.\d/, '');
  return ago > 0 ? `${span} ago` : `in ${span}`;
}

/** "2030-01-31 09:00:00 UTC" @param {string} time */
export const exactTime = (time) => `${time.slice(0, 10)} ${time.slice(11, 19)} UTC`;

/** @param {number} number */
export const grouped = (number) => number.toLocaleString('en');

/** @param {number} number @param {string} noun */
export const counted = (number, noun) => `${grouped(number)} ${noun}${number === 1 ? '' : 's'}`;

/** @param {string} text @param {number} most */
export function shortened(text, most) {
  return text.length > most ? `${text.slice(0, most - 1).replace(/[\ud800-\udbff]$/, '')}…` : text;
}

/** @param {string} source "file:line:column" */
export function placeOf(source) {
  const parts = source.split(':');
  const [line, column] = parts.splice(-2).map(Number);
  return { file: parts.join(':'), line, column };
}
