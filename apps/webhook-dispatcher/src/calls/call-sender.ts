import { Injectable } from '@nestjs/common';
import { sealedAs } from '#libs/events';
import { Clock, SECOND_MS } from '#libs/kernel';
import { OutboundClient, OutboundError, type OutboundResponse } from '#libs/outbound';
import { Keyring } from '#libs/secrets';
import { inSpan, markFailed, SpanKind } from '#libs/tracing';
import { CallBodies } from './call-bodies.js';
import type { Call, Outcome, Trace, Verdict } from './call.decider.js';
import type { Destination } from './destinations.js';
import { ItemAnswers } from './item-answers.js';
import { retryAfterMs } from './retry-after.js';
import { signedRequest } from './signed-request.js';

const WEBHOOK_TIMEOUT_MS = 5 * SECOND_MS;
/** Longer, since the merchant does the fulfilling before answering. */
const CALLBACK_TIMEOUT_MS = 10 * SECOND_MS;
const ITEM_CONNECT_TIMEOUT_MS = 5 * SECOND_MS;
const MAX_ANSWER_BYTES = 16 * 1024;
const MAX_EXCERPT_BYTES = 512;

type Answer = Verdict & Pick<Trace, 'sealedExcerpt'>;

/** Makes one signed attempt at a call. */
@Injectable()
export class CallSender {
  constructor(
    private readonly client: OutboundClient,
    private readonly bodies: CallBodies,
    private readonly itemAnswers: ItemAnswers,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
  ) {}

  async send(call: Call, destination: Destination): Promise<Outcome> {
    const json = await this.bodies.open(call);
    const startedAt = performance.now();
    const attributes = { 'http.request.method': 'POST', 'itpay.call_id': call.callId };
    const answer = await inSpan(
      { name: `call ${call.eventType}`, kind: SpanKind.CLIENT, attributes },
      async (span) => {
        const verdict = await this.post(call, json, destination);
        span?.setAttributes({ 'http.response.status_code': verdict.statusCode });
        if (!verdict.succeeded) markFailed(span, String(verdict.statusCode ?? 'no answer'));
        return verdict;
      },
    );
    const durationMs = Math.round(performance.now() - startedAt);
    const sealedUrl = destination.sealedUrl === call.sealedUrl ? undefined : destination.sealedUrl;
    return { ...answer, durationMs, sealedUrl };
  }

  private async post(call: Call, json: string, destination: Destination): Promise<Answer> {
    const timeoutMs = call.deliveryId ? CALLBACK_TIMEOUT_MS : WEBHOOK_TIMEOUT_MS;
    try {
      const response = await this.client.request({
        url: this.keyring.open(destination.sealedUrl, sealedAs('call-url', call)),
        method: 'POST',
        ...signedRequest(call, json, destination, this.clock.now()),
        maxRedirects: 0,
        idleTimeoutMs: timeoutMs,
        totalTimeoutMs: timeoutMs,
        connectTimeoutMs: call.itemKey ? ITEM_CONNECT_TIMEOUT_MS : undefined,
      });
      if (call.itemKey) return await this.itemAnswers.judge(response, call);
      return await (call.deliveryId
        ? this.judgeCallback(response, call)
        : this.judgeWebhook(response, call));
    } catch (error) {
      if (!(error instanceof OutboundError)) throw error;
      return { succeeded: false, error: error.message };
    }
  }

  /** A receipt says that the goods went out, and a 202 says that they have not yet. */
  private async judgeCallback(response: OutboundResponse, call: Call): Promise<Answer> {
    const statusCode = response.status;
    const answer = await response.readText(MAX_ANSWER_BYTES);
    if (!isSuccess(statusCode) || statusCode === 202) return rejected(statusCode);
    const sealedResponse = this.keyring.seal(answer, sealedAs('call-response', call));
    return { succeeded: true, statusCode, sealedResponse };
  }

  private async judgeWebhook(response: OutboundResponse, call: Call): Promise<Answer> {
    // The status decides. More than the excerpt is read so that the connection can be used again.
    const excerpt = excerptOf(await response.readText(MAX_ANSWER_BYTES).catch(() => ''));
    const sealedExcerpt = excerpt
      ? this.keyring.seal(excerpt, sealedAs('call-response', call))
      : undefined;
    const statusCode = response.status;
    if (isSuccess(statusCode)) return { succeeded: true, statusCode, sealedExcerpt };
    const waitMs = retryAfterMs(statusCode, response.header('retry-after'), this.clock.now());
    return { ...rejected(statusCode), sealedExcerpt, retryAfterMs: waitMs };
  }
}

/** Decoding as a stream drops a character that the limit cuts in two. */
function excerptOf(text: string): string {
  if (text === '') return text;
  const start = Buffer.from(text).subarray(0, MAX_EXCERPT_BYTES);
  return new TextDecoder().decode(start, { stream: true });
}

function isSuccess(statusCode: number): boolean {
  return statusCode >= 200 && statusCode < 300;
}

function rejected(statusCode: number): Extract<Verdict, { succeeded: false }> {
  const hint = statusCode >= 300 && statusCode < 400 ? ' Redirects are not followed.' : '';
  return {
    succeeded: false,
    statusCode,
    error: `The endpoint answered HTTP ${statusCode}.${hint}`,
  };
}
