/** What JSON has to escape, and half a surrogate pair, which RFC 8785 refuses. */
// eslint-disable-next-line no-control-regex -- control characters are what it looks for
const NEEDS_CARE = /["\\\u0000-\u001f\ud800-\udfff]/;

/**
 * The RFC 8785 form. Every event passes through here several times, and the `canonicalize` package,
 * which the tests compare this with, was high in the profiles.
 */
export function canonicalJson(value: unknown): string {
  if (typeof value === 'string') return quoted(value);
  if (typeof value === 'number' && !Number.isFinite(value)) {
    throw new RangeError(`${value} has no form in JSON`);
  }
  if (typeof value !== 'object' || value === null) return JSON.stringify(value ?? null);
  if (isInOrder(value)) {
    const whole = JSON.stringify(value);
    // That is how it writes half a surrogate pair.
    if (!whole.includes('\\ud')) return whole;
  }
  if (Array.isArray(value)) return `[${Array.from(value, canonicalJson).join()}]`;

  const fields = value as Record<string, unknown>;
  if (typeof fields.toJSON === 'function') return canonicalJson(JSON.parse(JSON.stringify(value)));
  let text = '';
  for (const key of sortedKeys(fields)) {
    const field = fields[key];
    if (field !== undefined) text += `${text && ','}${quoted(key)}:${canonicalJson(field)}`;
  }
  return `{${text}}`;
}

/** Whether `JSON.stringify` takes its keys in the right order, and changes no value. */
function isInOrder(value: unknown): boolean {
  if (typeof value === 'number') return Number.isFinite(value);
  if (typeof value !== 'object' || value === null) return true;
  if (Array.isArray(value)) return value.every(isInOrder);
  if (Object.getPrototypeOf(value) !== Object.prototype) return false;
  let previous: string | undefined;
  for (const key in value) {
    const field = (value as Record<string, unknown>)[key];
    if (previous !== undefined && previous > key) return false;
    if (typeof field !== 'string' && !isInOrder(field)) return false;
    previous = key;
  }
  return true;
}

function quoted(text: string): string {
  if (!NEEDS_CARE.test(text)) return `"${text}"`;
  if (!text.isWellFormed()) throw new RangeError('Half a surrogate pair has no form in JSON');
  return JSON.stringify(text);
}

/** By insertion, which beats the built-in sort for the dozen keys of an event. */
function sortedKeys(fields: object): string[] {
  const keys = Object.keys(fields);
  if (keys.length > 32) return keys.sort();
  for (const [from, key] of keys.entries()) {
    let to = from;
    for (let before; to > 0 && (before = keys[to - 1] ?? '') > key; to--) keys[to] = before;
    keys[to] = key;
  }
  return keys;
}
