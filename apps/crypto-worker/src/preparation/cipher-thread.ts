// The thread behind `CipherThreads`. It is run as it stands, compiled or not, so it imports only from Node.
import { type CipherChaCha20Poly1305, createCipheriv, createHash, type Hash } from 'node:crypto';
import { constants, getPriority, setPriority } from 'node:os';
import { type MessagePort, parentPort } from 'node:worker_threads';
import type { CipherSetup } from '#libs/protocol';

/**
 * Each result is a new buffer, and a small one stays in the CPU's cache and costs no page faults.
 * Not whole pages: Node copies it to the next allocation, which some AMD cores do very slowly if the
 * two begin at nearly the same place in a page.
 */
const SLICE_BYTES = 58 * 1024;

export type Request =
  | { kind: 'begin'; job: number; setup: CipherSetup }
  | { kind: 'block'; job: number; block: Uint8Array<ArrayBuffer> }
  | { kind: 'end'; job: number };

export interface Ending {
  tag: Uint8Array;
  /** Of the plaintext. */
  checksum: string;
}

// Requests go first when cores are short. Only Linux keeps a priority for each thread.
if (process.platform === 'linux') {
  setPriority(Math.max(getPriority(), constants.priority.PRIORITY_BELOW_NORMAL));
}

const port = parentPort as MessagePort;
const jobs = new Map<number, { hash: Hash; cipher: CipherChaCha20Poly1305 }>();

function begin(job: number, { key, iv, associatedData }: CipherSetup): void {
  const cipher = createCipheriv('chacha20-poly1305', key, iv, { authTagLength: 16 });
  // Node's typings demand a length, but only CCM ciphers read it.
  cipher.setAAD(associatedData, { plaintextLength: 0 });
  jobs.set(job, { hash: createHash('sha256'), cipher });
}

/** Answers a block with itself, encrypted, and an end with the `Ending`. */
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
    const ending: Ending = { tag: job.cipher.getAuthTag(), checksum: job.hash.digest('hex') };
    port.postMessage(ending);
    return;
  }
  const { block } = request;
  for (let start = 0; start < block.length; start += SLICE_BYTES) {
    const slice = block.subarray(start, start + SLICE_BYTES);
    job.hash.update(slice);
    const encrypted = job.cipher.update(slice);
    slice.set(encrypted);
    // Freed at once, so that the next result gets the same memory.
    encrypted.buffer.transfer(0);
  }
  port.postMessage(block, [block.buffer]);
});
