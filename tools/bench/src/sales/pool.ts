import assert from 'node:assert/strict';
import type { Shop } from '../rig/shop.js';

/** Of the length and shape of a game's key. */
function keyAt(position: number): string {
  return `ABCDE-FGHJK-${String(position).padStart(10, '0').replace(/.{5}/, '$&-')}-VWXYZ`;
}

/** A shop's key pool, and the keys that its buyers have got. */
export class Pool {
  private readonly delivered: string[] = [];

  private constructor(
    private readonly shop: Shop,
    readonly id: string,
  ) {}

  static async create(shop: Shop): Promise<Pool> {
    const { id } = await shop.post('/v1/key-pools', { name: 'Keys', low_stock_threshold: 0 });
    return new Pool(shop, id);
  }

  /** A text file of that many keys. */
  static fileOf(keys: number): Buffer {
    return Buffer.from(Array.from({ length: keys }, (_, at) => keyAt(at)).join('\n'));
  }

  async import(file: Buffer): Promise<void> {
    await this.shop.post(`/v1/key-pools/${this.id}/keys`, file);
  }

  noteSale(keys: string[] | undefined): void {
    assert.equal(keys?.length, 1);
    this.delivered.push(...keys);
  }

  /** Rejects unless it took that many keys, and its buyers got the oldest, each once. */
  async assertSoldFrom(keys: number): Promise<void> {
    const { delivered } = this;
    assert.deepEqual(
      delivered.toSorted(),
      delivered.map((_, at) => keyAt(at)),
    );
    assert.partialDeepStrictEqual(await this.shop.call(`/v1/key-pools/${this.id}`), {
      added: keys,
      sold: delivered.length,
    });
  }
}
