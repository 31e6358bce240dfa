import { createCipheriv, createSecretKey, randomBytes, randomUUID } from 'node:crypto';
import { readSync, writeFileSync } from 'node:fs';
import { type FileHandle, open, unlink, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const BLOCK_BYTES = 16;

/**
 * A temporary file that is appended to, and read anywhere. It has no name, so that no crash leaves
 * it behind, and its key is only in memory, so that the disk's freed blocks reveal nothing.
 */
export class ScratchFile implements AsyncDisposable {
  size = 0;
  private readonly key = createSecretKey(randomBytes(32));
  private readonly cipher = createCipheriv('aes-256-ctr', this.key, Buffer.alloc(BLOCK_BYTES));

  private constructor(private readonly file: FileHandle) {}

  static async open(): Promise<ScratchFile> {
    const path = join(tmpdir(), `itpay-table-${randomUUID()}`);
    const file = await open(path, 'wx+', 0o600);
    await unlink(path);
    return new ScratchFile(file);
  }

  async appendAll(content: AsyncIterable<Uint8Array>): Promise<void> {
    for await (const chunk of content) await writeFile(this.file, this.encrypt(chunk));
  }

  appendSync(bytes: Uint8Array): void {
    writeFileSync(this.file.fd, this.encrypt(bytes));
  }

  async read(position: number, length: number): Promise<Buffer> {
    const buffer = Buffer.allocUnsafe(length);
    const { bytesRead } = await this.file.read({ buffer, position });
    return this.decrypt(buffer.subarray(0, bytesRead), position);
  }

  readSync(position: number, length: number): Buffer {
    const buffer = Buffer.allocUnsafe(length);
    const bytesRead = readSync(this.file.fd, buffer, { position });
    return this.decrypt(buffer.subarray(0, bytesRead), position);
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.file.close();
  }

  private encrypt(bytes: Uint8Array): Buffer {
    this.size += bytes.length;
    return this.cipher.update(bytes);
  }

  private decrypt(bytes: Buffer, position: number): Buffer {
    const counter = Buffer.alloc(BLOCK_BYTES);
    counter.writeUIntBE(Math.floor(position / BLOCK_BYTES), BLOCK_BYTES - 6, 6);
    // Counter mode is its own inverse.
    const cipher = createCipheriv('aes-256-ctr', this.key, counter);
    cipher.update(Buffer.alloc(position % BLOCK_BYTES));
    return cipher.update(bytes);
  }
}
