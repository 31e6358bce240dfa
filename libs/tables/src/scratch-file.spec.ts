import { readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { Readable } from 'node:stream';
import { expect, it } from 'vitest';
import { ScratchFile } from './scratch-file.js';

const TEXT = Array.from({ length: 1000 }, (_, at) => `SECRET-${at}`).join();

async function filled() {
  const file = await ScratchFile.open();
  await file.appendAll(Readable.from([Buffer.from(TEXT.slice(0, 21))]));
  file.appendSync(Buffer.from(TEXT.slice(21)));
  return file;
}

it('reads back what was appended, from any place', async () => {
  await using file = await filled();
  for (const start of [0, 15, 16, 17, 4099, TEXT.length - 3]) {
    expect(String(await file.read(start, 50))).toBe(TEXT.slice(start, start + 50));
    expect(String(file.readSync(start, 50))).toBe(TEXT.slice(start, start + 50));
  }
});

it.runIf(process.platform === 'linux')('has no name, and nothing in clear', async () => {
  await using file = await filled();
  const stored = readdirSync('/proc/self/fd', { withFileTypes: true }).flatMap(({ name }) => {
    try {
      const path = `/proc/self/fd/${name}`;
      return /itpay-table-.*\(deleted\)$/.test(readlinkSync(path)) ? [readFileSync(path)] : [];
    } catch {
      // The listing's own descriptor is closed by now.
      return [];
    }
  });
  expect(stored.map(({ length }) => length)).toContain(file.size);
  expect(Buffer.concat(stored).includes('SECRET')).toBe(false);
});
