import { inspect } from 'node:util';
import * as fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { generateMasterKey, Keyring } from './index.js';

const oldKey = Buffer.from(Array.from({ length: 32 }, (_, index) => index)).toString('hex');
const newKey = 'fb'.repeat(32);

describe('parsing', () => {
  it('reads one key alike from hex, base64 and base64url', () => {
    const bytes = Buffer.from(newKey, 'hex');
    const forms = [newKey.toUpperCase(), bytes.toString('base64'), bytes.toString('base64url')];
    expect(Keyring.parse(forms.join(' , ')).keyIds).toEqual([Keyring.parse(newKey).currentKeyId]);
  });

  it('takes the first key as the current one', () => {
    const keyring = Keyring.parse(`${newKey},${oldKey}\n`);
    const ids = [newKey, oldKey].map((key) => Keyring.parse(key).currentKeyId);
    expect(keyring.keyIds).toEqual(ids);
    expect(keyring.currentKeyId).toBe(ids[0]);
  });

  it.each([newKey.slice(1), `${newKey}00`, 'correct horse battery staple'])(
    'names the place of the bad key %s without repeating it',
    (bad) => {
      const parse = () => Keyring.parse(`${oldKey},${bad}`);
      expect(parse).toThrow(/expected .*32-byte keys.*key 2/);
      expect(parse).not.toThrow(bad);
    },
  );

  it('refuses an empty list', () => {
    expect(() => Keyring.parse(' , ')).toThrow('found none');
  });

  it('generates distinct keys of 64 hex digits', () => {
    expect(generateMasterKey()).toMatch(/^[0-9a-f]{64}$/);
    expect(generateMasterKey()).not.toBe(generateMasterKey());
  });
});

describe('sealing', () => {
  const keyring = Keyring.parse(oldKey);

  it('opens a value in the stored format, which must never change', () => {
    const madeWithLibsodium =
      'v1.952174c55e1c.BwcHBwcHBwcHBwcHBwcHBwcHBwcHBwcHwK-IXjANcpfATT0oDMNh-VOBlJCWmf0dR6ARl41zgMr-23ttGt7g0ffTPw97bvp-';
    expect(keyring.open(madeWithLibsodium, 'del_1/source_url')).toBe(
      'https://files.example/报告.pdf',
    );
  });

  it('opens whatever it sealed', async () => {
    const text = fc.string({ unit: 'binary' });
    const roundTrip = fc.property(text, text, (plaintext, context) => {
      expect(keyring.open(keyring.seal(plaintext, context), context)).toBe(plaintext);
    });
    await fc.assert(roundTrip, {
      seed: 1,
      examples: [
        ['', ''],
        ['\uFEFFmarked', 'c'],
      ],
    });
  });

  it('never seals to the same text twice', () => {
    expect(keyring.seal('secret', 'c')).not.toBe(keyring.seal('secret', 'c'));
  });

  it('refuses another context, any changed byte and a cut value', () => {
    const sealed = keyring.seal('secret', 'mine');
    const prefix = `v1.${keyring.currentKeyId}.`;
    const box = Buffer.from(sealed.slice(prefix.length), 'base64url');
    expect(() => keyring.open(sealed, 'yours')).toThrow('another context');
    expect(() => keyring.open(`${prefix}AAAA`, 'mine')).toThrow('altered');
    for (const [index, byte] of box.entries()) {
      const changed = Buffer.from(box.with(index, byte ^ 1)).toString('base64url');
      expect(() => keyring.open(prefix + changed, 'mine')).toThrow('altered');
    }
  });

  it('refuses text that is not a sealed value', () => {
    expect(() => keyring.open('secret', 'c')).toThrow('must have the form');
  });

  it('opens old values after a rotation, and seals with the new key', () => {
    const rotated = Keyring.parse(`${newKey},${oldKey}`);
    expect(rotated.open(keyring.seal('before', 'c'), 'c')).toBe('before');
    expect(Keyring.parse(newKey).open(rotated.seal('after', 'c'), 'c')).toBe('after');
  });

  it('names the key that is missing', () => {
    const sealed = keyring.seal('secret', 'c');
    expect(() => Keyring.parse(newKey).open(sealed, 'c')).toThrow(keyring.currentKeyId);
  });
});

describe('deriving', () => {
  const pinned = '00f2f5f71e6f816162b0a3e1525c202c7e8824518355a2eeb58ae2f71d351eee';
  const rotated = Keyring.parse(`${newKey},${oldKey}`);
  const oldKeyId = Keyring.parse(oldKey).currentKeyId;

  it('gives the same key for good, also after a rotation', () => {
    expect(Keyring.parse(oldKey).derive('links').toString('hex')).toBe(pinned);
    expect(rotated.derive('links', oldKeyId).toString('hex')).toBe(pinned);
  });

  it('gives each purpose and each master key its own', () => {
    expect(rotated.derive('links')).not.toEqual(rotated.derive('receipts'));
    expect(rotated.derive('links')).not.toEqual(rotated.derive('links', oldKeyId));
  });

  it('is not harmed by a caller who wipes the result', () => {
    rotated.derive('links', oldKeyId).fill(0);
    expect(rotated.derive('links', oldKeyId).toString('hex')).toBe(pinned);
  });

  it('refuses an unknown key id', () => {
    expect(() => rotated.derive('links', '000000000000')).toThrow('000000000000 is needed');
  });
});

it('shows only key ids when it is logged', () => {
  const keyring = Keyring.parse(newKey);
  keyring.derive('links');
  const id = keyring.currentKeyId;
  expect(JSON.parse(JSON.stringify(keyring))).toEqual({ currentKeyId: id, keyIds: [id] });
  expect(inspect(keyring, { depth: null, showHidden: true })).not.toMatch(/Buffer|Map|fb ?fb/);
});
