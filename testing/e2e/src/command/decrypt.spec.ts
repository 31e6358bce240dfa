import { randomBytes } from 'node:crypto';
import { mkdtemp, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { generateRecipientKeys } from '#libs/sdk';
import { runItpay, sha256, useGateway } from '../harness/index.js';

const FILE = randomBytes(300_000);

const gateway = useGateway();

/** An encrypted delivery, and a folder with its key. */
async function sell(key_derivation: string) {
  const folder = await mkdtemp(join(tmpdir(), 'itpay-test-'));
  onTestFinished(() => rm(folder, { recursive: true }));
  const { publicKey, privateKey } = generateRecipientKeys();
  const { access } = await (
    await gateway.merchant()
  ).readyDelivery(FILE, {
    type: 'encrypted_payload',
    goods: { filename: 'tides.pdf' },
    encryption: { algorithm: 'xchacha20-poly1305', public_key: publicKey, key_derivation },
  });
  const path = (name: string) => join(folder, name);
  await writeFile(path('itpay.key'), `${privateKey}\n`);
  return { access, folder, path };
}

/** With the file saved as it is served, and the command that the delivery's page gives for it. */
async function savedFile(key_derivation: string) {
  const { access, folder, path } = await sell(key_derivation);
  const payload = Buffer.from(await (await fetch(access.url)).arrayBuffer());
  await writeFile(path('tides.pdf.enc'), payload);
  const [command] = /(?<=<code>itpay )[^<]+/.exec(await (await fetch(access.page_url)).text())!;
  const args = command.split(' ').map((word) => (/\.(enc|key)$/.test(word) ? path(word) : word));
  return { args, path, payload, names: async () => (await readdir(folder)).sort() };
}

describe('itpay decrypt', () => {
  it.each(['x25519-hkdf', 'x25519-hkdf-salted'])(
    "opens a %s file with the page's command",
    async (derivation) => {
      const { args, path, names } = await savedFile(derivation);
      const { status, stdout } = await runItpay([...args, '--json']);
      expect(status).toBe(0);
      expect(JSON.parse(stdout)).toEqual({
        path: path('tides.pdf'),
        size: FILE.length,
        checksum: sha256(FILE),
      });
      expect(sha256(await readFile(path('tides.pdf')))).toBe(sha256(FILE));
      expect(await names()).toEqual(['itpay.key', 'tides.pdf', 'tides.pdf.enc']);
    },
  );

  it('leaves nothing behind, and replaces nothing, when the tag is wrong', async () => {
    const { args, path, payload, names } = await savedFile('x25519-hkdf');
    await writeFile(path('tides.pdf.enc'), payload.subarray(0, -1));
    await writeFile(path('tides.pdf'), 'mine');
    expect(await runItpay([...args, '--overwrite'])).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/altered or cut short.*Nothing was saved/),
    });
    expect(await readFile(path('tides.pdf'), 'utf8')).toBe('mine');
    expect(await names()).toEqual(['itpay.key', 'tides.pdf', 'tides.pdf.enc']);
  });

  it('says what is wrong with the command', async () => {
    const { args, path } = await savedFile('x25519-hkdf-salted');
    for (const [given, complaint] of [
      [args.slice(0, -2), "give the delivery's id"],
      [args.with(1, path('missing.enc')), 'no such file'],
      [[...args, '--output', path('itpay.key')], 'See --output and --overwrite'],
      [[...args, '--output', path('tides.pdf.enc'), '--overwrite'], 'is the encrypted file'],
    ] as [string[], string][]) {
      expect(await runItpay(given)).toMatchObject({
        status: 2,
        stderr: expect.stringContaining(complaint),
      });
    }
  });
});

it('needs only the link and the key to download and decrypt', async () => {
  const { access, folder, path } = await sell('x25519-hkdf-salted');
  const args = ['download', access.page_url, '--key', path('itpay.key'), '--output', folder];
  expect(await runItpay(args)).toMatchObject({ status: 0 });
  expect(sha256(await readFile(path('tides.pdf')))).toBe(sha256(FILE));
});
