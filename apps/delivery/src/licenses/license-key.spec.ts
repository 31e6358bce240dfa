import { expect, it } from 'vitest';
import { activationIdOf, deriveLicenseKey, licenseIdOf } from './license-key.js';

const SECRET = Buffer.alloc(32, 1);
const KEY = '7GQ4M-X2K9D-0TB5W-HN8RC-1VJ6P';

it('makes one typeable key of each purchase and unit, which needs the secret', () => {
  const keys = Array.from({ length: 500 }, (_, unit) => deriveLicenseKey(SECRET, { unit }));
  for (const key of keys) expect(key).toMatch(/^([0-9A-HJKMNP-TV-Z]{5}-){4}[0-9A-HJKMNP-TV-Z]{5}$/);
  expect(new Set(keys).size).toBe(500);
  // Every place takes every character.
  for (const at of [0, 4, 14, 28]) expect(new Set(keys.map((key) => key[at])).size).toBe(32);
  expect(deriveLicenseKey(SECRET, { unit: 0 })).toBe(keys[0]);
  expect(deriveLicenseKey(Buffer.alloc(32, 2), { unit: 0 })).not.toBe(keys[0]);
});

it.each([
  '7gq4m-x2k9d-0tb5w-hn8rc-1vj6p',
  ' 7GQ4M X2K9D 0TB5W\nHN8RC 1VJ6P ',
  '7GQ4MX2K9DOTB5WHN8RClVJ6P',
  '７ＧＱ４Ｍ－X2K9D–0TB5W\u200b-HN8RC—IVJ6P',
])('takes %j for the same key', (typed) => {
  expect(licenseIdOf(typed)).toBe(licenseIdOf(KEY));
  expect(activationIdOf(typed, 'Desk ')).toBe(activationIdOf(KEY, 'Desk'));
});

it('tells keys and instances apart, and gives one machine another id on each licence', () => {
  const other = KEY.replace('P', 'Q');
  expect(licenseIdOf(other)).not.toBe(licenseIdOf(KEY));
  const ids = [activationIdOf(KEY), activationIdOf(KEY, 'Desk'), activationIdOf(other, 'Desk')];
  expect(new Set(ids).size).toBe(3);
});
