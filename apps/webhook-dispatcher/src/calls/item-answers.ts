import { isUtf8 } from 'node:buffer';
import { MIMEType } from 'node:util';
import { Injectable } from '@nestjs/common';
import { sealedAs } from '#libs/contracts';
import { DeliverablesStore, isErrorPage } from '#libs/domain/fulfillment';
import { existing } from '#libs/kernel';
import { BlobStore } from '#libs/ports';
import { type OutboundResponse, readWhole } from '#libs/runtime/outbound';
import { Keyring, type Sealer } from '#libs/runtime/secrets';
import type { Call, Verdict } from './call.decider.js';

const MAX_ANSWER_BYTES = 1024 * 1024;
const MAX_REFUSAL_LENGTH = 1000;
const RETRIED_STATUSES = new Set([429, 500, 501, 502, 503, 504]);

/** Reads a handler's answer about one item, by SellAuth's rules. */
@Injectable()
export class ItemAnswers {
  private readonly store: DeliverablesStore;

  constructor(blobs: BlobStore, keyring: Keyring) {
    this.store = new DeliverablesStore(blobs, keyring);
  }

  async read(response: OutboundResponse, call: Call, key: Sealer): Promise<Verdict> {
    const statusCode = response.status;
    const bytes = await readWhole(response, MAX_ANSWER_BYTES);
    const answer = bytes && decode(bytes, response.header('content-type'));
    const failed = (error: string) => ({ succeeded: false, statusCode, error }) as const;
    if (statusCode !== 200) {
      const refused = failed(`The handler answered HTTP ${statusCode}.`);
      const sealed = this.sealStartOf(answer, call, key);
      return RETRIED_STATUSES.has(statusCode)
        ? { ...refused, sealedExcerpt: sealed }
        : { ...refused, final: { sealedRefusal: sealed } };
    }
    if (answer === undefined)
      return { ...failed("The handler's answer is above 1 MB."), final: {} };
    if (isErrorPage(answer)) {
      const refused = failed('The handler answered HTTP 200 with a web page or an error in JSON.');
      return { ...refused, sealedExcerpt: this.sealStartOf(answer, call, key), final: {} };
    }
    const lines = answer.split(/\r\n?|\n/).filter((line) => line.trim() !== '');
    const deliverables = await this.store.save(call, existing(call.deliveryId), lines);
    return { succeeded: true, statusCode, deliverables };
  }

  private sealStartOf(answer: string | undefined, call: Call, key: Sealer): string | undefined {
    const start = answer?.trim().slice(0, MAX_REFUSAL_LENGTH).toWellFormed();
    return start ? key.seal(start, sealedAs('call-response', call)) : undefined;
  }
}

/** Servers name a charset that they never looked at, so it counts only if the bytes are not UTF-8. */
function decode(bytes: Buffer, contentType = 'text/plain'): string {
  if (isUtf8(bytes)) return new TextDecoder().decode(bytes);
  try {
    return new TextDecoder(new MIMEType(contentType).params.get('charset') ?? 'utf-8').decode(
      bytes,
    );
  } catch {
    return new TextDecoder().decode(bytes);
  }
}
