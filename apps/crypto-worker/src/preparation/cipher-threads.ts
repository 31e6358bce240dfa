import { availableParallelism } from 'node:os';
import { extname } from 'node:path';
import { Worker } from 'node:worker_threads';
import { Injectable } from '@nestjs/common';
import { existing, inBlocks } from '#libs/kernel';
import type { CipherSetup } from '#libs/protocol';
import type { Trailer, Request } from './cipher-thread.js';

const THREAD_FILE = new URL(`cipher-thread${extname(import.meta.url)}`, import.meta.url);
/** One core is left to the event loop, which cannot feed more than two anyway. */
const MAX_THREADS = Math.max(1, Math.min(2, availableParallelism() - 1));
const BLOCK_BYTES = 1024 * 1024;
/** For all files together. Enough to keep a thread at work through the pauses of source and disk. */
const MAX_BLOCKS_IN_FLIGHT = 12;

type Block = Uint8Array<ArrayBuffer>;

/** Answers in the order asked. Nothing that it is sent can fail, so an error ends the process. */
class Thread {
  jobs = 0;
  private readonly waiting: ((answer: unknown) => void)[] = [];
  readonly worker: Worker = new Worker(THREAD_FILE, { execArgv: [] }).on('message', (answer) => {
    this.waiting.shift()?.(answer);
    if (this.waiting.length === 0) this.worker.unref();
  });

  ask<Answer>(request: Request, transfer: ArrayBuffer[] = []): Promise<Answer> {
    this.worker.ref();
    this.worker.postMessage(request, transfer);
    return new Promise((resolve) => this.waiting.push(resolve as (answer: unknown) => void));
  }
}

/** Hashes and encrypts off the event loop, so that a large file holds up no request. */
@Injectable()
export class CipherThreads {
  private readonly threads: Thread[] = [];
  private lastJob = 0;

  /**
   * Yields the ciphertext and then the tag. Each chunk is overwritten once the next is asked for.
   * `verify` gets the plaintext's SHA-256 before the tag is given out, and may throw.
   */
  async *encrypt(
    setup: CipherSetup,
    plaintext: AsyncIterable<Uint8Array>,
    verify: (checksum: string) => void,
  ): AsyncGenerator<Uint8Array> {
    const thread = this.leastBusy();
    const job = ++this.lastJob;
    const inFlight: Promise<Block>[] = [];
    const spare: Block[] = [];
    const takeBlock = (): Block => spare.pop() ?? new Uint8Array(BLOCK_BYTES);
    let trailer: Promise<Trailer>;
    thread.jobs += 1;
    thread.worker.postMessage({ kind: 'begin', job, setup } satisfies Request);
    try {
      for await (const block of inBlocks(plaintext, takeBlock)) {
        inFlight.push(thread.ask({ kind: 'block', job, block }, [block.buffer]));
        while (inFlight.length >= this.blocksPerFile()) {
          const encrypted = await existing(inFlight.shift());
          yield encrypted;
          spare.push(encrypted);
        }
      }
    } finally {
      thread.jobs -= 1;
      trailer = thread.ask({ kind: 'end', job });
    }
    const { tag, checksum } = await trailer;
    verify(checksum);
    yield* await Promise.all(inFlight);
    yield tag;
  }

  private blocksPerFile(): number {
    const files = this.threads.reduce((sum, { jobs }) => sum + jobs, 0);
    return Math.max(1, Math.floor(MAX_BLOCKS_IN_FLIGHT / files));
  }

  private leastBusy(): Thread {
    const [thread] = this.threads.toSorted((a, b) => a.jobs - b.jobs);
    if (thread && (thread.jobs === 0 || this.threads.length === MAX_THREADS)) return thread;
    const added = new Thread();
    this.threads.push(added);
    return added;
  }
}
