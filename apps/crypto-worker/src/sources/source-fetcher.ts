import { Injectable } from '@nestjs/common';
import { recycling } from '#libs/blobs';
import { HOUR_MS } from '#libs/kernel';
import { OutboundClient, OutboundError, type OutboundResponse } from '#libs/outbound';
import { Settings } from '#libs/settings';
import { Brake } from '../brake.js';
import { decoded, decoderFor, isDecodingError } from './content-encoding.js';
import { outboundFailure, SourceFailure, statusFailure, tooLarge } from './source-failure.js';

const MAX_REDIRECTS = 5;
const FETCH_WITHIN_MS = 6 * HOUR_MS;

/**
 * Has to pass what it got to `assertChecksum`, and keep nothing if that throws. A chunk may be
 * overwritten once the next is asked for.
 */
export type Sink<Result> = (content: AsyncIterable<Uint8Array>) => Promise<Result>;

export function assertChecksum(actual: string, expected: string): void {
  if (actual === expected) return;
  const message = `goods.checksum does not match the goods, whose SHA-256 is ${actual}.`;
  throw new SourceFailure('checksum_mismatch', message);
}

@Injectable()
export class SourceFetcher {
  constructor(
    private readonly client: OutboundClient,
    private readonly brake: Brake,
    private readonly settings: Settings,
  ) {}

  /** Streams the goods into the sink. Rejects with a `SourceFailure` if the source is at fault. */
  async fetch<Result>(url: string, sink: Sink<Result>, signal: AbortSignal): Promise<Result> {
    const store = (content: AsyncIterable<Uint8Array>): Promise<Result> =>
      sink(this.brake.applyTo(this.bounded(content)));
    let createDecoder: ReturnType<typeof decoderFor>;
    try {
      return await this.read(url, signal, (response) => {
        createDecoder = decoderFor(response.header('content-encoding'));
        return store(recycling(response.body));
      });
    } catch (error) {
      // Servers label both a .gz file and a file that they compressed `Content-Encoding: gzip`, and
      // only the checksum tells which this is. The first form was not kept, so fetch once more.
      const isMismatch = error instanceof SourceFailure && error.code === 'checksum_mismatch';
      if (!isMismatch || !createDecoder) throw error;
      const decoder = createDecoder();
      return await this.read(url, signal, ({ body }) => store(decoded(body, decoder))).catch(
        (second: unknown) => {
          throw isDecodingError(second) ? error : second;
        },
      );
    }
  }

  private async read<Result>(
    url: string,
    signal: AbortSignal,
    use: (response: OutboundResponse) => Promise<Result>,
  ): Promise<Result> {
    const { sourceIdleMs, maxGoodsBytes } = this.settings;
    let response: OutboundResponse | undefined;
    try {
      response = await this.client.request({
        url,
        method: 'GET',
        headers: { 'User-Agent': 'ItPay-Fetcher/1.0', 'Accept-Encoding': 'identity' },
        maxRedirects: MAX_REDIRECTS,
        idleTimeoutMs: sourceIdleMs,
        totalTimeoutMs: FETCH_WITHIN_MS,
        signal,
      });
      if (response.status < 200 || response.status > 299) throw statusFailure(response.status);
      if (Number(response.header('content-length')) > maxGoodsBytes) throw tooLarge(maxGoodsBytes);
      return await use(response);
    } catch (error) {
      throw error instanceof OutboundError ? outboundFailure(error) : error;
    } finally {
      response?.discard();
    }
  }

  private async *bounded(content: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    let size = 0;
    for await (const chunk of content) {
      size += chunk.length;
      if (size > this.settings.maxGoodsBytes) throw tooLarge(this.settings.maxGoodsBytes);
      yield chunk;
    }
  }
}
