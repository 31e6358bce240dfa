// The thread behind `WebhookPoster`.
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { messageOf, SECOND_MS } from '#libs/kernel';
import { CidrList, OutboundClient, OutboundError } from '#libs/runtime/outbound';
import { type Signing, signedRequest } from './signed-request.js';
import { Turnstile } from './turnstile.js';

const TIMEOUT_MS = 5 * SECOND_MS;
/** An endpoint that takes longer gains nothing from calls that wait at hand. */
const PROMPT_MS = 100;
/** More than the excerpt is read, so that the connection can be used again. */
const MAX_ANSWER_BYTES = 16 * 1024;
const MAX_EXCERPT_BYTES = 512;

export interface ThreadSettings {
  allowPublic: boolean;
  /** As `CidrList` reads them. */
  allowed: string;
  callsAtOnce: number;
}

export type Order = Signing & { url: string; lane: string };

export type Reply =
  | { status: number; retryAfter: string | undefined; excerpt: string }
  /** Why there was no answer, for the merchant. */
  | { unanswered: string }
  | { fault: string };

/** Null if the attempt was given back, and not made. */
export type Result = { reply: Reply; durationMs: number; isPrompt: boolean } | null;

export type Numbered<Item> = [number, Item][];

const { allowPublic, allowed, callsAtOnce } = workerData as ThreadSettings;
const client = new OutboundClient({ allowPublic, allowed: CidrList.parse(allowed) });
const turnstile = new Turnstile(callsAtOnce);
const port = parentPort as MessagePort;
let results: Numbered<Result> = [];

async function post(order: Order): Promise<Reply> {
  try {
    const response = await client.request({
      url: order.url,
      method: 'POST',
      ...signedRequest(order),
      maxRedirects: 0,
      idleTimeoutMs: TIMEOUT_MS,
      totalTimeoutMs: TIMEOUT_MS,
    });
    // The status decides, whatever becomes of the body.
    const excerpt = excerptOf(await response.readText(MAX_ANSWER_BYTES).catch(() => ''));
    return { status: response.status, retryAfter: response.header('retry-after'), excerpt };
  } catch (error) {
    return error instanceof OutboundError
      ? { unanswered: error.message }
      : { fault: messageOf(error) };
  }
}

/** Decoding as a stream drops a character that the limit cuts in two. */
function excerptOf(text: string): string {
  if (text === '') return text;
  const start = Buffer.from(text).subarray(0, MAX_EXCERPT_BYTES);
  return new TextDecoder().decode(start, { stream: true });
}

function report(number: number, result: Result): void {
  if (results.push([number, result]) > 1) return;
  setImmediate(() => {
    port.postMessage(results);
    results = [];
  });
}

port.on('message', (orders: Numbered<Order>) => {
  for (const [number, order] of orders) {
    turnstile.enter(order.lane, {
      async make() {
        const startedAt = performance.now();
        const reply = await post(order);
        const durationMs = Math.round(performance.now() - startedAt);
        const isPrompt = 'status' in reply && reply.status < 300 && durationMs <= PROMPT_MS;
        report(number, { reply, durationMs, isPrompt });
        return isPrompt;
      },
      giveBack: () => report(number, null),
    });
  }
});
