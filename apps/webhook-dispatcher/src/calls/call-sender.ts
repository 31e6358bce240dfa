import { Injectable } from '@nestjs/common';
import { sealedAs } from '#libs/contracts';
import { Clock, currentContext, SECOND_MS } from '#libs/kernel';
import { OutboundClient, OutboundError, type OutboundResponse } from '#libs/runtime/outbound';
import type { Sealer } from '#libs/runtime/secrets';
import { inSpan, markFailed, SpanKind } from '#libs/runtime/telemetry';
import type { CallBody } from './call-bodies.js';
import type { Call, Outcome, AttemptDetails, Verdict } from './call.decider.js';
import type { Destination } from './destinations.js';
import { ItemAnswers } from './item-answers.js';
import { retryAfterMs } from './retry-after.js';
import { signedRequest } from './signed-request.js';
import { WebhookPoster } from './webhook-poster.js';
import type { PostRequest, Reply } from './webhook-thread.js';

/** Longer than a webhook's, since the merchant does the fulfilling before answering. */
const CALLBACK_TIMEOUT_MS = 10 * SECOND_MS;
const ITEM_CONNECT_TIMEOUT_MS = 5 * SECOND_MS;
const MAX_ANSWER_BYTES = 16 * 1024;

type Answer = Verdict & Pick<AttemptDetails, 'sealedExcerpt'>;

/** Makes one signed attempt at a call. */
@Injectable()
export class CallSender {
  constructor(
    private readonly client: OutboundClient,
    private readonly poster: WebhookPoster,
    private readonly itemAnswers: ItemAnswers,
    private readonly clock: Clock,
  ) {}

  sendWebhook(
    call: Call,
    destination: Destination,
    { json, key }: Required<CallBody>,
  ): Promise<Outcome> {
    return this.send(call, destination, json, async (request) => {
      const { reply, durationMs } = await this.poster.post(request);
      return { ...this.webhookAnswer(reply, call, key), durationMs };
    });
  }

  sendCallback(
    call: Call,
    destination: Destination,
    { json, key }: Required<CallBody>,
  ): Promise<Outcome> {
    return this.send(call, destination, json, async (request) => {
      const startedAt = performance.now();
      const answer = await this.postCallback(request, call, key);
      return { ...answer, durationMs: Math.round(performance.now() - startedAt) };
    });
  }

  private send(
    call: Call,
    { sealedUrl, url, secrets, signatureScheme }: Destination,
    json: string,
    post: (request: PostRequest) => Promise<Outcome>,
  ): Promise<Outcome> {
    const { callId, requestId, itemKey } = call;
    const attributes = { 'http.request.method': 'POST', 'itpay.call_id': callId };
    return inSpan(
      { name: `call ${call.eventType}`, kind: SpanKind.CLIENT, attributes },
      async (span) => {
        const outcome = await post({
          url,
          callId,
          requestId,
          itemKey,
          json,
          secrets,
          signatureScheme,
          traceparent: currentContext()?.traceparent,
          now: this.clock.now(),
        });
        span?.setAttributes({ 'http.response.status_code': outcome.statusCode });
        if (!outcome.succeeded) markFailed(span, String(outcome.statusCode ?? 'no answer'));
        return sealedUrl === call.sealedUrl ? outcome : { ...outcome, sealedUrl };
      },
    );
  }

  private async postCallback(request: PostRequest, call: Call, key: Sealer): Promise<Answer> {
    try {
      const response = await this.client.request({
        url: request.url,
        method: 'POST',
        ...signedRequest(request),
        maxRedirects: 0,
        idleTimeoutMs: CALLBACK_TIMEOUT_MS,
        totalTimeoutMs: CALLBACK_TIMEOUT_MS,
        connectTimeoutMs: call.itemKey ? ITEM_CONNECT_TIMEOUT_MS : undefined,
      });
      return await (call.itemKey
        ? this.itemAnswers.read(response, call, key)
        : this.callbackAnswer(response, call, key));
    } catch (error) {
      if (!(error instanceof OutboundError)) throw error;
      return { succeeded: false, error: error.message };
    }
  }

  /** A receipt says that the goods went out, and a 202 says that they have not yet. */
  private async callbackAnswer(
    response: OutboundResponse,
    call: Call,
    key: Sealer,
  ): Promise<Answer> {
    const statusCode = response.status;
    const answer = await response.readText(MAX_ANSWER_BYTES);
    if (!isSuccess(statusCode) || statusCode === 202) return rejected(statusCode);
    const sealedResponse = key.seal(answer, sealedAs('call-response', call));
    return { succeeded: true, statusCode, sealedResponse };
  }

  private webhookAnswer(reply: Reply, call: Call, key: Sealer): Answer {
    if ('fault' in reply) throw new Error(reply.fault);
    if ('unanswered' in reply) return { succeeded: false, error: reply.unanswered };
    const { status: statusCode, retryAfter, excerpt } = reply;
    const sealedExcerpt = excerpt ? key.seal(excerpt, sealedAs('call-response', call)) : undefined;
    if (isSuccess(statusCode)) return { succeeded: true, statusCode, sealedExcerpt };
    const waitMs = retryAfterMs(statusCode, retryAfter, this.clock.now());
    return { ...rejected(statusCode), sealedExcerpt, retryAfterMs: waitMs };
  }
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
