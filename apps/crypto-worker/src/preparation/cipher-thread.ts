// The thread behind `CipherThreads`. Tests run it uncompiled, so it imports only from Node.
import { type CipherChaCha20Poly1305, createCipheriv, createHash, type Hash } from 'node:crypto';
import { type MessagePort, parentPort } from 'node:worker_threads';
import type { CipherSetup } from '#libs/protocol';

export type Request =
  | { kind: 'begin'; job: number; setup: CipherSetup }
  | { kind: 'block'; job: number; block: Uint8Array<ArrayBuffer> }
  | { kind: 'end'; job: number };

export interface Trailer {
  tag: Uint8Array;
  /** Of the plaintext. */
  checksum: string;
}

const port = parentPort as MessagePort;
const jobs = new Map<number, { hash: Hash; cipher: CipherChaCha20Poly1305 }>();

function begin(job: number, { key, iv, associatedData }: CipherSetup): void {
  const cipher = createCipheriv('chacha20-poly1305', key, iv, { authTagLength: 16 });
  // Node's typings demand a length, but only CCM ciphers read it.
  cipher.setAAD(associatedData, { plaintextLength: 0 });
  jobs.set(job, { hash: createHash('sha256'), cipher });
}

/** Answers a block with itself, encrypted, and an end with the `Trailer`. */
port.on('message', (request: Request) => {
  if (request.kind === 'begin') {
    begin(request.job, request.setup);
    return;
  }
  const job = jobs.get(request.job);
  if (!job) throw new Error(`The cipher thread has no job ${request.job}`);
  if (request.kind === 'end') {
    jobs.delete(request.job);
    job.cipher.final();
    const trailer: Trailer = { tag: job.cipher.getAuthTag(), checksum: job.hash.digest('hex') };
    port.postMessage(trailer);
    return;
  }
  const { block } = request;
  job.hash.update(block);
  const encrypted = job.cipher.update(block);
  block.set(encrypted);
  // Frees it now. V8 would let tens of mebibytes of these pile up in each thread.
  encrypted.buffer.transfer(0);
  port.postMessage(block, [block.buffer]);
});
