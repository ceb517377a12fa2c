// Numbers, times and JSON, as people read them.

const UNITS = [['d', 86400], ['h', 3600], ['min', 60]];
const MAX_INDENT = 12;

let clockOffset = 0;

export const number = count => count.toLocaleString('en');

export const shortNumber = count => count.toLocaleString('en', {notation: 'compact'});

export const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? '' : 's'}`;

export const sum = (items, field) => items.reduce((total, item) => total + item[field], 0);

// Lateness is judged by the server's clock, since the browser's may be wrong.
export function setClock(serverTime) {
  clockOffset = Date.parse(serverTime) - Date.now();
}

export const secondsUntil = time => (Date.parse(time) - Date.now() - clockOffset) / 1000;

export function duration(seconds) {
  const [name, size] = UNITS.find(([, length]) => seconds >= 2 * length) ?? ['s', 1];
  return `${number(Math.floor(seconds / size))} ${name}`;
}

export const millis = count => count < 1000 ? `${count} ms` : count < 10_000 ? `${(count / 1000).toFixed(1)} s` : duration(count / 1000);

export function relative(time) {
  const seconds = secondsUntil(time);
  if (Math.abs(seconds) < 1) return 'now';
  return seconds > 0 ? `in ${duration(seconds)}` : `${duration(-seconds)} ago`;
}

export const absolute = time => new Date(time).toLocaleString(undefined, {dateStyle: 'medium', timeStyle: 'long'});

// Lays a JSON object or array out on lines. It goes token by token, since parsing would round long numbers.
export function indented(text) {
  try {
    if (typeof JSON.parse(text) !== 'object') return text;
  } catch {
    return text;
  }
  let depth = 0;
  const newLine = () => `\n${'  '.repeat(Math.min(depth, MAX_INDENT))}`;
  return text.replace(/"(?:[^"\\]|\\.)*"|\{\s*\}|\[\s*\]|[{}[\],:\s]/g, token => {
    if (token === '{' || token === '[') {
      depth++;
      return token + newLine();
    }
    if (token === '}' || token === ']') {
      depth--;
      return newLine() + token;
    }
    return token === ',' ? `,${newLine()}` : token === ':' ? ': ' : token.trim();
  });
}
