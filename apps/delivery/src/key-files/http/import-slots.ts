import type { FastifyRequest } from 'fastify';
import type { Scope } from '#libs/kernel';
import { Admission } from '#libs/runtime/http';
import { MAX_LARGE_FILES, SMALL_FILE_BYTES } from '../limits.js';

/** Bounds the memory that imports take from a process, which also serves everybody's downloads. */
export class ImportSlots {
  private readonly admission = new Admission(MAX_LARGE_FILES);

  /** Resolves with what frees the slot. A file of unknown length counts as large. */
  take({ merchantId: caller }: Scope, { headers }: FastifyRequest): Promise<() => void> {
    if (Number(headers['content-length']) <= SMALL_FILE_BYTES)
      return Promise.resolve(() => undefined);
    const { promise, resolve, reject } = Promise.withResolvers<undefined>();
    const leave = this.admission.enter({
      caller,
      size: 1,
      cost: 0,
      proceed: (refusal) => (refusal ? reject(refusal) : resolve(undefined)),
    });
    return promise.then(() => leave);
  }
}
