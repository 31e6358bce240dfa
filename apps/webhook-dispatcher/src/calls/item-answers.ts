import { isUtf8 } from 'node:buffer';
import { randomBytes } from 'node:crypto';
import { MIMEType } from 'node:util';
import { Injectable } from '@nestjs/common';
import { BLOB_FOLDERS, BlobStore, contentOf } from '#libs/blobs';
import { type Deliverables, sealedAs } from '#libs/events';
import { existing, scopeKey, sha256Hex } from '#libs/kernel';
import { type OutboundResponse, readWhole } from '#libs/outbound';
import { Keyring } from '#libs/secrets';
import type { Call, Verdict } from './call.decider.js';

const MAX_ANSWER_BYTES = 1024 * 1024;
/** Anything longer goes to a blob: events and webhooks have to stay small. */
const MAX_INLINE_BYTES = 4096;
const MAX_REFUSAL_LENGTH = 1000;
const RETRIED_STATUSES = new Set([429, 500, 501, 502, 503, 504]);

/** Reads a handler's answer about one item, by SellAuth's rules. */
@Injectable()
export class ItemAnswers {
  constructor(
    private readonly blobs: BlobStore,
    private readonly keyring: Keyring,
  ) {}

  async judge(response: OutboundResponse, call: Call): Promise<Verdict> {
    const statusCode = response.status;
    const failed = {
      succeeded: false,
      statusCode,
      error: `The handler answered HTTP ${statusCode}.`,
    } as const;
    if (RETRIED_STATUSES.has(statusCode)) {
      response.discard();
      return failed;
    }
    const bytes = await readWhole(response, MAX_ANSWER_BYTES);
    const answer = bytes && decode(bytes, response.header('content-type'));
    if (statusCode !== 200) {
      const refusal = answer?.trim().slice(0, MAX_REFUSAL_LENGTH).toWellFormed();
      const sealedRefusal = refusal
        ? this.keyring.seal(refusal, sealedAs('call-response', call))
        : undefined;
      return { ...failed, final: { sealedRefusal } };
    }
    if (answer === undefined)
      return { ...failed, error: "The handler's answer is above 1 MB.", final: {} };
    return { succeeded: true, statusCode, deliverables: await this.keep(answer, call) };
  }

  private async keep(answer: string, call: Call): Promise<Deliverables> {
    const lines = answer.split(/\r\n?|\n/).filter((line) => line.trim() !== '');
    // The checksum is public, and a short key could be guessed from it.
    const text = [randomBytes(16).toString('hex'), ...lines].join('\n');
    const checksum = sha256Hex(text);
    const sealedText = this.keyring.seal(text, sealedAs('deliverables', call));
    if (Buffer.byteLength(text) <= MAX_INLINE_BYTES) return { sealedText, checksum };
    // With the checksum in its key, an attempt that was overtaken cannot replace the recorded answer.
    const blobKey = `${BLOB_FOLDERS.deliverables}/${scopeKey(call)}/${existing(call.deliveryId)}/${checksum}`;
    await this.blobs.put(blobKey, contentOf(Buffer.from(sealedText)));
    return { blobKey, checksum };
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
