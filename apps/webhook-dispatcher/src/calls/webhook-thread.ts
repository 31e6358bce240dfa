// The thread behind `WebhookPoster`.
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { messageOf, SECOND_MS } from '#libs/kernel';
import { CidrList, OutboundClient, OutboundError } from '#libs/runtime/outbound';
import { type Signing, signedRequest } from './signed-request.js';
import { EndpointQueues } from './endpoint-queues.js';

const TIMEOUT_MS = 5 * SECOND_MS;
/** Webhooks are queued on this thread only for an endpoint that answers within this time. */
const FAST_MS = 100;
/** More than the excerpt is read, so that the connection can be used again. */
const MAX_ANSWER_BYTES = 16 * 1024;
const MAX_EXCERPT_BYTES = 512;

export interface ThreadSettings {
  allowPublic: boolean;
  /** As `CidrList` reads them. */
  allowed: string;
  callsAtOnce: number;
}

export type PostRequest = Signing & { url: string; lane: string };

export type Reply =
  | { status: number; retryAfter: string | undefined; excerpt: string }
  /** Why there was no answer, for the merchant. */
  | { unanswered: string }
  | { fault: string };

/** Null if the attempt was deferred. */
export type PostResult = { reply: Reply; durationMs: number; isFast: boolean } | null;

export type Numbered<Item> = [number, Item][];

const { allowPublic, allowed, callsAtOnce } = workerData as ThreadSettings;
const client = new OutboundClient({ allowPublic, allowed: CidrList.parse(allowed) });
const queues = new EndpointQueues(callsAtOnce);
const port = parentPort as MessagePort;
let results: Numbered<PostResult> = [];

async function post(request: PostRequest): Promise<Reply> {
  try {
    const response = await client.request({
      url: request.url,
      method: 'POST',
      ...signedRequest(request),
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

function report(number: number, result: PostResult): void {
  if (results.push([number, result]) > 1) return;
  setImmediate(() => {
    port.postMessage(results);
    results = [];
  });
}

port.on('message', (requests: Numbered<PostRequest>) => {
  for (const [number, request] of requests) {
    queues.add(request.lane, {
      async send() {
        const startedAt = performance.now();
        const reply = await post(request);
        const durationMs = Math.round(performance.now() - startedAt);
        const isFast = 'status' in reply && reply.status < 300 && durationMs <= FAST_MS;
        report(number, { reply, durationMs, isFast });
        return isFast;
      },
      defer: () => report(number, null),
    });
  }
});
