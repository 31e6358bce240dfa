import { randomUUID } from 'node:crypto';
import { type FileHandle, open, unlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** It has no name, so that no crash leaves it behind. */
export async function temporaryFile(): Promise<FileHandle> {
  const path = join(tmpdir(), `itpay-bill-${randomUUID()}`);
  const file = await open(path, 'wx+', 0o600);
  await unlink(path);
  return file;
}
