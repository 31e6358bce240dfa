import { extname } from 'node:path';
import type { GoodsReader, StoredGoodsView } from '#libs/domain/goods';
import type { Scope } from '#libs/kernel';
import { type ExportedList, LISTS, OBJECTS } from './contents.js';
import type { MerchantApi } from './merchant-api.js';
import type { Entry } from './zip-stream.js';

const ROWS_AT_ONCE = 8;

interface Row {
  id: string;
  confirmations?: { attachments: { id: string }[] }[];
}

interface Pool {
  id: string;
  available: number;
  damaged_at?: string;
}

/** What the archive's `export.json` says of its other files. */
export interface Summary {
  rows: Record<string, number>;
  left_out: { file: string; reason: string }[];
}

export function jsonEntry(name: string, value: object): Entry {
  return { name, content: [`${JSON.stringify(value, undefined, 2)}\n`], isText: true };
}

/** The files of one mode's folder. */
export class ModeEntries {
  private readonly folder: string;
  /** The route of each, by its id. */
  private readonly attachments = new Map<string, string>();

  constructor(
    private readonly owner: Scope,
    private readonly api: MerchantApi,
    private readonly goods: GoodsReader,
    private readonly summary: Summary,
  ) {
    this.folder = owner.livemode ? 'live' : 'test';
  }

  /** Rejects if a list is unavailable, while the caller can still be told so. */
  async assertReadable(): Promise<void> {
    await Promise.all(Object.values(LISTS).map(({ path }) => this.api.get(`${path}?limit=1`)));
  }

  async *entries(): AsyncGenerator<Entry> {
    const { api, folder } = this;
    for (const [file, path] of Object.entries(OBJECTS)) {
      yield jsonEntry(`${folder}/${file}`, await api.get(path));
    }
    for (const [file, list] of Object.entries(LISTS)) {
      const name = `${folder}/${file}`;
      yield { name, content: this.lines(name, list), isText: true };
    }
    for (const [id, path] of this.attachments) yield* this.smallFile(`attachments/${id}`, path);
    for await (const images of api.pages<{ id: string; content_type: string }>('/v1/images')) {
      for (const { id, content_type: type } of images) {
        yield* this.smallFile(
          `images/${id}.${type.replace('image/', '')}`,
          `/v1/images/${id}/content`,
        );
      }
    }
    for await (const page of api.pages<StoredGoodsView>('/v1/goods')) {
      for (const goods of page) if (goods.origin === 'upload') yield* this.upload(goods);
    }
    for await (const pools of api.pages<Pool>('/v1/key-pools')) {
      for (const pool of pools) if (pool.available > 0) yield* this.unsoldKeys(pool);
    }
  }

  private *unsoldKeys({ id, damaged_at: damagedAt }: Pool): Generator<Entry> {
    const name = `${this.folder}/key-pools/${id}.txt`;
    const reason = this.api.may('key_pools:write') ? damagedAt && 'damaged' : 'permission';
    if (reason) this.summary.left_out.push({ file: name, reason });
    else yield { name, content: this.api.stream(`/v1/key-pools/${id}/export`), isText: true };
  }

  private async *lines(name: string, list: ExportedList): AsyncGenerator<string> {
    let count = 0;
    for await (const page of this.api.pages<Row>(list.path)) {
      for (let at = 0; at < page.length; at += ROWS_AT_ONCE) {
        const some = page.slice(at, at + ROWS_AT_ONCE);
        const rows = await Promise.all(some.map((row) => this.complete(row, list)));
        count += rows.length;
        yield rows.map((row) => `${JSON.stringify(row)}\n`).join('');
      }
    }
    this.summary.rows[name] = count;
  }

  private async complete(listed: Row, { path, nested = {}, inDetail }: ExportedList): Promise<Row> {
    const own = `${path}/${listed.id}`;
    const row = inDetail ? await this.api.get<Row>(own) : listed;
    for (const [field, below] of Object.entries(nested)) {
      Object.assign(row, { [field]: await this.api.all(`${own}/${below}`) });
    }
    for (const { id } of row.confirmations?.flatMap(({ attachments }) => attachments) ?? []) {
      this.attachments.set(id, `${own}/attachments/${id}`);
    }
    return row;
  }

  private async *smallFile(file: string, path: string): AsyncGenerator<Entry> {
    const name = `${this.folder}/${file}`;
    const bytes = await this.api.bytes(path);
    if (bytes) yield { name, content: [bytes] };
    else this.summary.left_out.push({ file: name, reason: 'deleted' });
  }

  /** Named by its checksum, since a merchant's filename may be one that a disk refuses. */
  private *upload({
    checksum,
    filename = '',
    status,
    takedown,
  }: StoredGoodsView): Generator<Entry> {
    const extension = /^\.\w{1,10}$/.exec(extname(filename))?.[0] ?? '';
    const name = `${this.folder}/goods/${checksum}${extension}`;
    if (status === 'intact' && !takedown) yield { name, content: this.bytesOf(checksum) };
    else this.summary.left_out.push({ file: name, reason: takedown ? 'taken_down' : status });
  }

  private async *bytesOf(checksum: string): AsyncGenerator<Buffer> {
    // The reader uses a chunk's memory again.
    for await (const chunk of this.goods.readPlain({ ...this.owner, checksum })) {
      yield Buffer.from(chunk);
    }
  }
}
