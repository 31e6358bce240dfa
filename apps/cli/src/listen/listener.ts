import { type ItPay, ItPayError, type WebhookEvent } from '#libs/sdk';
import { count } from '../operate/progress.js';
import { warn } from '../terminal.js';
import type { Forwarder } from './forwarder.js';
import { RetryBackoff } from './retry-backoff.js';
import type { EventPrinter } from './event-printer.js';

const WAIT_SECONDS = 10;

interface ListenerOptions {
  api: ItPay;
  url: string;
  forwarder: Forwarder | undefined;
  takes: (type: string) => boolean;
  printer: EventPrinter;
  signal: AbortSignal;
}

/** Takes one event at a time, and moves its cursor only past a page that has all been forwarded. */
export class Listener {
  private readonly backoff = new RetryBackoff('The gateway');
  private secret = '';
  private cursor = '';
  private unsent: WebhookEvent[] = [];

  constructor(private readonly options: ListenerOptions) {}

  async run(after: string | undefined): Promise<void> {
    const { signal } = this.options;
    try {
      await this.start(after);
      for (;;) await this.forwardNextPage();
    } catch (error) {
      if (this.unsent.length > 0) {
        warn(
          `${count(this.unsent.length, 'event')} had not been forwarded. To go on from there, add:`,
        );
        console.error(`  --after ${this.cursor}`);
      }
      if (!signal.aborted) throw error;
    }
  }

  /** Nothing is retried yet: a gateway that was never there is more likely a wrong address. */
  private async start(after: string | undefined): Promise<void> {
    const { api, url, forwarder, signal } = this.options;
    if (forwarder) this.secret = (await api.webhooks.revealSecrets({ signal })).webhook_secret;
    const { cursor } = await api.events.poll({ after }, { signal });
    this.cursor = after ?? cursor;
    warn(
      forwarder
        ? `Ready. Forwarding test events from ${url} to ${forwarder.target.name}, signed with the webhook secret that ends in ${this.secret.slice(-4)}. Ctrl-C ends it.`
        : `Ready. Printing test events from ${url}; --forward-to would also send them. Ctrl-C ends it.`,
    );
  }

  private async forwardNextPage(): Promise<void> {
    const { api, forwarder, takes, printer, signal } = this.options;
    // After an outage it asks without waiting, so as to tell at once that the gateway is back.
    const page = await this.persist((isRetry) =>
      api.events.poll({ after: this.cursor, wait: isRetry ? 0 : WAIT_SECONDS }, { signal }),
    );
    this.unsent = page.data.filter(({ type }) => takes(type));
    if (forwarder && this.unsent.length > 0) await this.refreshSecret();
    for (const event of [...this.unsent]) {
      printer.arrived(event);
      printer.handled(event, await forwarder?.forward(event, this.secret, signal));
      this.unsent.shift();
    }
    this.cursor = page.cursor;
  }

  private async refreshSecret(): Promise<void> {
    const { api, signal } = this.options;
    const { webhook_secret } = await this.persist(() => api.webhooks.revealSecrets({ signal }));
    if (webhook_secret === this.secret) return;
    this.secret = webhook_secret;
    warn(
      `The webhook secret was rotated. Signing with the one that ends in ${webhook_secret.slice(-4)}.`,
    );
  }

  /** Outlasts a restart, but not a refusal such as that of a revoked key. */
  private async persist<Reply>(call: (isRetry: boolean) => Promise<Reply>): Promise<Reply> {
    for (let isRetry = false; ; isRetry = true) {
      try {
        const reply = await call(isRetry);
        this.backoff.end();
        return reply;
      } catch (error) {
        if (!(error instanceof ItPayError) || !isTransient(error)) throw error;
        await this.backoff.wait(error.code, this.options.signal, error.retryAfterSeconds);
      }
    }
  }
}

/** A proxy may answer with anything while the gateway behind it restarts. */
function isTransient({ code, status = 0 }: ItPayError): boolean {
  const isUnheard = ['connection_failed', 'timeout', 'unexpected_reply'].includes(code);
  return isUnheard || status === 408 || status === 429 || status >= 500;
}
