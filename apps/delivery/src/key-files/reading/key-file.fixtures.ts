import { Readable } from 'node:stream';
import type { KeyFileOptions } from '../options.js';
import { KeyFile } from './key-file.js';

export const [A, B, C, D] = ['AB12-CD34', 'EF56-GH78', 'JK90-LM12', 'NP34-QR56'];

export const lines = (...texts: string[]) => `${texts.join('\r\n')}\r\n`;

export async function read(
  file: string | Uint8Array,
  options: KeyFileOptions = {},
  chunkBytes = 65_536,
) {
  const bytes = Buffer.from(file);
  const chunks = [];
  for (let at = 0; at < bytes.length; at += chunkBytes)
    chunks.push(bytes.subarray(at, at + chunkBytes));
  await using opened = await KeyFile.open({ content: Readable.from(chunks) }, options);
  const keys = await Array.fromAsync(opened.keys());
  return { keys, warnings: opened.warnings.list() };
}

export const keysIn = async (...file: Parameters<typeof read>) => (await read(...file)).keys;
