import { Agent, request } from 'undici';
import { messageOf, SECOND_MS } from '#libs/kernel';
import { webhookHeaders } from '#libs/protocol';
import { RetryBackoff } from './retry-backoff.js';
import type { Target } from './target.js';

/** Far above the gateway's five seconds, since a handler under test may stand at a breakpoint. */
const ANSWER_WITHIN_MS = 60 * SECOND_MS;
/** A server that restarts breaks a call off. One that does so every time is crashing on the event. */
const MAX_BROKEN_CALLS = 3;
const BROKEN_OFF = /^(ECONNRESET|EPIPE|UND_ERR_SOCKET|HPE_.*)$/;

export type Outcome = { duration_ms: number } & ({ status: number } | { error: string });

/** Posts events to the local server as the gateway would. */
export class Forwarder implements AsyncDisposable {
  private readonly agent: Agent;
  private readonly backoff: RetryBackoff;

  constructor(
    readonly target: Target,
    skipVerify: boolean,
  ) {
    // No connection is kept, so that a restarted server never gets the blame for a stale one.
    const connect = { rejectUnauthorized: !skipVerify };
    this.agent = new Agent({ pipelining: 0, headersTimeout: ANSWER_WITHIN_MS, connect });
    this.backoff = new RetryBackoff(target.name);
  }

  /** Waits for as long as the server is down. Rejects only when the signal aborts. */
  async forward(event: { id: string }, secret: string, signal: AbortSignal): Promise<Outcome> {
    for (let brokenCalls = 0; ;) {
      signal.throwIfAborted();
      const startedAt = performance.now();
      const took = (): number => Math.round(performance.now() - startedAt);
      try {
        const status = await this.post(event, secret, signal);
        this.backoff.end();
        return { status, duration_ms: took() };
      } catch (error) {
        signal.throwIfAborted();
        const { code = '', name } = error as NodeJS.ErrnoException;
        if (code === 'UND_ERR_HEADERS_TIMEOUT') {
          return { error: `no answer in ${ANSWER_WITHIN_MS / SECOND_MS} s`, duration_ms: took() };
        }
        const isBroken = BROKEN_OFF.test(code) || name === 'HTTPParserError';
        if (isBroken && ++brokenCalls === MAX_BROKEN_CALLS) {
          return {
            error: `broken off ${brokenCalls} times: ${messageOf(error)}`,
            duration_ms: took(),
          };
        }
        const hint = /CERT|SELF_SIGNED|VERIFY/.test(code) ? '; see --skip-verify' : '';
        await this.backoff.wait((code || messageOf(error)) + hint, signal);
      }
    }
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.agent.destroy();
  }

  /** Signed anew for each attempt, or a long wait would outlast the handler's tolerance. */
  private async post(event: { id: string }, secret: string, signal: AbortSignal): Promise<number> {
    const body = JSON.stringify(event);
    const timestampSeconds = Math.floor(Date.now() / SECOND_MS);
    const answer = await request(this.target.url, {
      method: 'POST',
      headers: {
        'content-type': 'application/json',
        'user-agent': 'ItPay-Webhook/1.0',
        ...this.target.headers,
        ...webhookHeaders({ id: event.id, timestampSeconds, body, secrets: [secret] }),
      },
      body,
      signal,
      dispatcher: this.agent,
    });
    // The status is the answer. A body that never ends must not hold up the next event.
    void answer.body.dump().catch(() => undefined);
    return answer.statusCode;
  }
}
