import { type FileHandle, open } from 'node:fs/promises';
import { ItPayError } from '../errors.js';
import { exchange, type Reply } from '../http/exchange.js';
import { factsOf, refusalIn } from '../http/replies.js';
import { backoffMs, isTransient, pause, retrying } from '../http/retries.js';
import { DEFAULT_MAX_RETRIES } from '../options.js';
import { offeredName } from './filename.js';
import type { Link } from './link.js';
import type { RemoteFile } from './partial-download.js';

export interface TransferOptions {
  timeoutMs: number;
  retryForMs: number;
  signal?: AbortSignal;
  agent?: object;
  onProgress?: (received: number, total: number) => void;
}

/** Brings a link's bytes into a file, through as many broken connections as it takes. */
export class Transfer {
  private received = 0;
  /** Whether the gateway may have counted bytes against the link, whether or not they arrived. */
  hasBegun = false;

  constructor(
    private readonly link: Link,
    private readonly options: TransferOptions,
  ) {}

  /** Spends nothing. */
  inspect(): Promise<RemoteFile> {
    const { retryForMs, signal } = this.options;
    const maxRetries = retryForMs === 0 ? 0 : DEFAULT_MAX_RETRIES;
    return retrying({ maxRetries, signal }, async () => {
      const reply = await this.ask('HEAD');
      reply.discard();
      if (reply.status === 200) return remoteFileOf(reply, this.link);
      // Only a GET has the reason in its body, and a link that is forged or gone has nothing to lose.
      if (![400, 403, 410].includes(reply.status))
        throw refusalOfHead(reply) ?? (await refusalIn(reply));
      const explained = await this.ask('GET');
      if (explained.status >= 300) throw await refusalIn(explained);
      explained.discard();
      throw unexpected('Something on the way refuses HEAD requests.', reply);
    });
  }

  async run(remote: RemoteFile, path: string, received: number): Promise<void> {
    const file = await open(path, 'a');
    try {
      this.received = received <= remote.size ? received : 0;
      await file.truncate(this.received);
      this.options.onProgress?.(this.received, remote.size);
      // An empty file is asked for all the same: that is what brings its receipt.
      if (this.received < remote.size || remote.size === 0) await this.persist(remote, file);
      await file.sync();
    } finally {
      await file.close();
    }
  }

  private async persist(remote: RemoteFile, file: FileHandle): Promise<void> {
    const { retryForMs, signal } = this.options;
    let furthest = this.received;
    let failures = 0;
    let failingSince = 0;
    for (;;) {
      try {
        await this.fetchRest(remote, file);
        return;
      } catch (error) {
        const isBusy = error instanceof ItPayError && error.code === 'download_in_progress';
        if (!isBusy && !isTransient(error)) throw error;
        if (this.received > furthest) [furthest, failures] = [this.received, 0];
        if (failures++ === 0) failingSince = performance.now();
        // After a break, the download in the way is our own, until the gateway notices its end.
        if (isBusy && !this.hasBegun && failures > DEFAULT_MAX_RETRIES) throw error;
        if (performance.now() - failingSince >= retryForMs) throw error;
        await pause(backoffMs(failures, error), signal);
      }
    }
  }

  private async fetchRest(remote: RemoteFile, file: FileHandle): Promise<void> {
    const rest = (): string | undefined => (this.received > 0 ? `${this.received}-` : undefined);
    try {
      await this.fetch(remote, file, rest());
    } catch (error) {
      const isSpent = error instanceof ItPayError && error.code === 'delivery_already_consumed';
      if (!isSpent || !this.hasBegun || this.received > 0) throw error;
      // An empty file has nothing to lose on the way.
      if (remote.size === 0) return;
      // All of it was sent and none arrived. The grace period is for parts, so ask for two.
      await this.fetch(remote, file, '0-0');
    }
    while (this.received < remote.size) await this.fetch(remote, file, rest());
  }

  private async fetch({ etag, size }: RemoteFile, file: FileHandle, range?: string): Promise<void> {
    const headers = range && etag ? { range: `bytes=${range}`, 'if-range': etag } : undefined;
    const hadBegun = this.hasBegun;
    this.hasBegun = true;
    const reply = await this.ask('GET', headers);
    if (reply.status >= 300) {
      // A proxy's 5xx may stand for a reply that the gateway did send.
      if (reply.status < 500) this.hasBegun = hadBegun;
      throw await refusalIn(reply);
    }
    try {
      if (reply.status !== 206) {
        this.received = 0;
        await file.truncate(0);
      } else if (!reply.headers['content-range']?.startsWith(`bytes ${this.received}-`)) {
        throw unexpected('The reply has another part of the file than was asked for.', reply);
      }
      const start = this.received;
      for await (const chunk of reply.body) {
        if (this.received + chunk.length > size) {
          throw unexpected(`The file is longer than the ${size} bytes announced.`, reply);
        }
        await file.appendFile(chunk);
        this.received += chunk.length;
        this.options.onProgress?.(this.received, size);
      }
      if (this.received < size && (reply.status !== 206 || this.received === start)) {
        throw new ItPayError('connection_failed', 'The reply ended before the file did.');
      }
    } finally {
      reply.discard();
    }
  }

  private ask(method: string, headers?: Record<string, string>): Promise<Reply> {
    const { timeoutMs, signal, agent } = this.options;
    return exchange({ method, url: this.link.url, headers, timeoutMs, signal, agent });
  }
}

function refusalOfHead(reply: Reply): ItPayError | undefined {
  const code = reply.headers['itpay-error-code'];
  if (code !== 'goods_unavailable' && code !== 'download_in_progress') return undefined;
  const message =
    code === 'goods_unavailable'
      ? 'The file is damaged in storage, and the seller has been told. The link is not used up.'
      : 'Another download of this link is running.';
  return new ItPayError(code, message, factsOf(reply));
}

function remoteFileOf(reply: Reply, { checksum }: Link): RemoteFile {
  const { etag, 'content-length': length, 'content-disposition': disposition } = reply.headers;
  if (!/^\d{1,15}$/.test(length ?? '') || !disposition) {
    throw unexpected("The reply is not a gateway's: it lacks the file's size or name.", reply);
  }
  const name = offeredName(disposition);
  // A plain file's tag is its checksum.
  const isEncrypted = name.endsWith('.enc') && !!checksum && !!etag && !etag.includes(checksum);
  const filename = isEncrypted ? name.slice(0, -'.enc'.length) : name;
  // A proxy may have marked the tag as weak, which If-Range never matches.
  return { filename, size: Number(length), etag: etag?.replace(/^W\//, ''), isEncrypted };
}

function unexpected(message: string, reply: Reply): ItPayError {
  return new ItPayError('unexpected_reply', message, factsOf(reply));
}
