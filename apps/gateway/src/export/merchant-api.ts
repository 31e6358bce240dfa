import type { FastifyInstance, LightMyRequestResponse } from 'fastify';
import { LRUCache } from 'lru-cache';
import { type JsonObject, pause, SECOND_MS, Unavailable } from '#libs/kernel';
import type { ListView } from '#libs/runtime/http';
import type { ExportCredential } from './export-credentials.js';

const PAGE_SIZE = 100;
/** Enough to outlast a failover, and well within the minute after which an idle client is cut. */
const TRIES = 8;
const REMEMBERED_ROWS = 10_000;

/** One merchant's own routes in one mode, called in this process, wherever their services run. */
export class MerchantApi {
  constructor(
    private readonly server: Pick<FastifyInstance, 'inject'>,
    private readonly credential: ExportCredential,
  ) {}

  may(permission: string): boolean {
    return this.credential.permissions.includes(permission);
  }

  async get<Reply = JsonObject>(path: string): Promise<Reply> {
    const reply = await this.call(path);
    if (reply.statusCode === 200) return reply.json<Reply>();
    throw unreadable(path, reply);
  }

  /** For small files. Undefined if it has been deleted since it was listed. */
  async bytes(path: string): Promise<Buffer | undefined> {
    const reply = await this.call(path);
    if (reply.statusCode === 200) return reply.rawPayload;
    if (reply.statusCode === 404 || reply.statusCode === 410) return undefined;
    throw unreadable(path, reply);
  }

  async *stream(path: string): AsyncGenerator<Buffer> {
    const reply = await this.call(path, true);
    try {
      if (reply.statusCode !== 200) throw unreadable(path, reply);
      yield* reply.stream() as AsyncIterable<Buffer>;
    } finally {
      // An abandoned reply would otherwise wait for its reader for ever.
      reply.raw.res.destroy();
    }
  }

  /** Sales go on meanwhile, and push rows from one page to the next. Each is given only once. */
  async *pages<Row extends object = JsonObject>(path: string): AsyncGenerator<Row[]> {
    let seen: LRUCache<string, true> | undefined;
    for (let offset: number | null = 0; offset !== null;) {
      const { data, pagination }: ListView<Row> = await this.get(
        `${path}?limit=${PAGE_SIZE}&offset=${offset}`,
      );
      offset = pagination.next_offset;
      const fresh = data.filter((row) => !seen?.has(keyOf(row)));
      if (offset !== null) seen ??= new LRUCache({ max: REMEMBERED_ROWS });
      for (const row of fresh) if (keyOf(row)) seen?.set(keyOf(row), true);
      yield fresh;
    }
  }

  async all<Row extends object = JsonObject>(path: string): Promise<Row[]> {
    return (await Array.fromAsync(this.pages<Row>(path))).flat();
  }

  private async call(url: string, payloadAsStream = false): Promise<LightMyRequestResponse> {
    const headers = { authorization: `Bearer ${this.credential.token}` };
    for (let tries = 1; ; tries++) {
      const reply = await this.server.inject({ url, headers, payloadAsStream });
      if (tries === TRIES || (reply.statusCode !== 429 && reply.statusCode !== 503)) return reply;
      await pause(SECOND_MS);
    }
  }
}

/** Empty for a row with no id of its own, which could be the twin of another. */
function keyOf({ id, checksum }: { id?: string; checksum?: string }): string {
  return id ?? checksum ?? '';
}

function unreadable(path: string, { statusCode }: LightMyRequestResponse): Unavailable {
  return new Unavailable('data to export', { cause: new Error(`${path} gave ${statusCode}`) });
}
