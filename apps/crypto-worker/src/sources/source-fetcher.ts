import type { Transform } from 'node:stream';
import { Injectable } from '@nestjs/common';
import { HOUR_MS } from '#libs/kernel';
import {
  type Cookies,
  OutboundClient,
  OutboundError,
  type OutboundResponse,
} from '#libs/runtime/outbound';
import { Settings } from '#libs/runtime/settings';
import { decoded, decoderFor, isDecodingError } from './content-encoding.js';
import { explainMismatch, pageIn, type SourceResponse, statusFailure } from './diagnosis.js';
import { OriginCookies } from './origin-cookies.js';
import { downloadLinkFor } from './share-links.js';
import { ChecksumMismatch, outboundFailure, tooLarge } from './source-failure.js';
import { nameAtSource } from './source-name.js';

const HEADERS = { 'User-Agent': 'ItPay-Fetcher/1.0', Accept: '*/*', 'Accept-Encoding': 'identity' };
const MAX_REDIRECTS = 5;
/** Google Drive has two before a large file: its viewer, and its warning about viruses. */
const MAX_PAGES = 2;
const FETCH_WITHIN_MS = 6 * HOUR_MS;
/** How much of a body is kept, to tell what it is if it is not the goods. */
const START_BYTES = 64 * 1024;

/**
 * Has to pass what it got to `assertChecksum`, and keep nothing if that throws. A chunk may be
 * overwritten once the next is asked for. `filename` is the name that the source gives the goods.
 */
export type Sink<Result> = (
  content: AsyncIterable<Uint8Array>,
  filename?: string,
) => Promise<Result>;

/** What all the requests of one fetch share. */
interface Fetch<Result> {
  link: URL;
  sink: Sink<Result>;
  cookies: Cookies;
  signal: AbortSignal;
}

type Outcome<Result> = { stored: Result } | { mismatch: ChecksumMismatch; reply: SourceResponse };

export function assertChecksum(actual: string, expected: string): void {
  if (actual !== expected) throw new ChecksumMismatch(actual);
}

@Injectable()
export class SourceFetcher {
  constructor(
    private readonly client: OutboundClient,
    private readonly settings: Settings,
  ) {}

  /** Streams the goods into the sink. Rejects with a `SourceFailure` if the source is at fault. */
  async fetch<Result>(url: string, sink: Sink<Result>, signal: AbortSignal): Promise<Result> {
    const fetch = { link: new URL(url), sink, signal, cookies: new OriginCookies() };
    // The link is tried as it is first: the goods may be a web page, and only the checksum tells.
    for (let next = url, pages = 0; ; pages++) {
      const outcome = await this.readEitherForm(next, fetch);
      if ('stored' in outcome) return outcome.stored;
      const page = pages < MAX_PAGES ? pageIn(outcome.reply) : undefined;
      const downloadLink = page && downloadLinkFor(new URL(next), page);
      if (!downloadLink) throw explainMismatch(fetch.link, outcome.reply, outcome.mismatch);
      next = downloadLink;
    }
  }

  /**
   * Servers label both a .gz file and a file that they compressed `Content-Encoding: gzip`, and only
   * the checksum tells which this is. The first form is not kept, so the second is fetched anew.
   */
  private async readEitherForm<Result>(
    url: string,
    fetch: Fetch<Result>,
  ): Promise<Outcome<Result>> {
    const asSent = await this.read(url, fetch);
    const createDecoder = 'reply' in asSent && decoderFor(asSent.reply.header('content-encoding'));
    if (!createDecoder) return asSent;
    return this.read(url, fetch, createDecoder()).catch((error: unknown) => {
      if (isDecodingError(error)) return asSent;
      throw error;
    });
  }

  private async read<Result>(
    url: string,
    { link, sink, cookies, signal }: Fetch<Result>,
    decoder?: Transform,
  ): Promise<Outcome<Result>> {
    const { sourceIdleMs, maxGoodsBytes } = this.settings;
    const start: Buffer[] = [];
    let response: OutboundResponse | undefined;
    try {
      response = await this.client.request({
        url,
        method: 'GET',
        headers: HEADERS,
        cookies,
        maxRedirects: MAX_REDIRECTS,
        idleTimeoutMs: sourceIdleMs,
        totalTimeoutMs: FETCH_WITHIN_MS,
        signal,
      });
      if (response.status < 200 || response.status > 299) {
        // The status is the failure, whether or not the body arrives.
        const text = await response.readText(START_BYTES).catch(() => '');
        throw statusFailure(link, { ...response, start: text });
      }
      if (Number(response.header('content-length')) > maxGoodsBytes) throw tooLarge(maxGoodsBytes);
      const content = decoder ? decoded(response.body, decoder) : response.body;
      const name = nameAtSource(
        response.header('content-disposition'),
        link.href,
        response.url.href,
      );
      return { stored: await sink(this.bounded(content, start), name) };
    } catch (error) {
      if (error instanceof ChecksumMismatch && response)
        return { mismatch: error, reply: { ...response, start: Buffer.concat(start).toString() } };
      throw error instanceof OutboundError ? outboundFailure(error) : error;
    } finally {
      response?.discard();
    }
  }

  /** Copies the first bytes to `start`. */
  private async *bounded(
    content: AsyncIterable<Uint8Array>,
    start: Buffer[],
  ): AsyncGenerator<Uint8Array> {
    let size = 0;
    for await (const chunk of content) {
      if (size < START_BYTES) start.push(Buffer.from(chunk.subarray(0, START_BYTES - size)));
      size += chunk.length;
      if (size > this.settings.maxGoodsBytes) throw tooLarge(this.settings.maxGoodsBytes);
      yield chunk;
    }
  }
}
