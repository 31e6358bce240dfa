import { buffer } from 'node:stream/consumers';
import { Injectable } from '@nestjs/common';
import { type KeyPool, type KeySegment, sealedAs } from '#libs/contracts';
import { digesting, existing, newId, scopeKey } from '#libs/kernel';
import { BLOB_FOLDERS, BlobStore } from '#libs/ports';
import { Keyring } from '#libs/runtime/secrets';
import { PoolDamage } from '../damage/pool-damage.js';
import { type Fingerprinter, fingerprinterOf, type FingerprintSet } from './fingerprints.js';
import {
  bucketFor,
  bucketsOf,
  decodeOffsets,
  encodeOffsets,
  entriesIn,
  type IndexEntry,
  indexPages,
  keyPages,
  keyPagesOf,
  KEYS_PER_PAGE,
  OFFSET_BYTES,
} from './segment-format.js';

const PAGES_PER_READ = 32;

/** A pool's keys in the blob store. A segment never changes, and each of its pages is sealed to its place. */
@Injectable()
export class SegmentStore {
  constructor(
    private readonly blobs: BlobStore,
    private readonly keyring: Keyring,
    private readonly damage: PoolDamage,
  ) {}

  fingerprinterOf(pool: KeyPool): Fingerprinter {
    return fingerprinterOf(pool, this.keyring);
  }

  /** Once the keys have ended, `fingerprints` must hold exactly theirs, in their order. */
  async write(
    pool: KeyPool,
    keys: AsyncIterable<string>,
    fingerprints: FingerprintSet,
  ): Promise<Omit<KeySegment, 'start'>> {
    const blobKey = `${BLOB_FOLDERS.keyPools}/${scopeKey(pool)}/${pool.poolId}/${newId('blob')}`;
    const offsets = [0];
    const seal = (page: string): Buffer => {
      const context = contextOf(pool, blobKey, offsets.length - 1);
      const sealed = Buffer.from(this.keyring.seal(page, context));
      offsets.push(existing(offsets.at(-1)) + sealed.length);
      return sealed;
    };
    async function* content(): AsyncGenerator<Buffer> {
      for await (const page of keyPages(keys)) yield seal(page);
      for (const page of indexPages(fingerprints)) yield seal(page);
      yield encodeOffsets(offsets);
    }
    let checksum = '';
    const digested = digesting(content(), (digest) => void (checksum = digest));
    const size = await this.blobs.put(blobKey, digested);
    return { blobKey, size, checksum, count: fingerprints.size };
  }

  /** Only for a segment that no event names, or ever will. The orphan collector gets any that is left. */
  async discard({ blobKey }: Pick<KeySegment, 'blobKey'>): Promise<void> {
    await this.blobs.delete(blobKey).catch(() => undefined);
  }

  /** The keys from position `from` up to `to`, each with its position. */
  async *read(
    pool: KeyPool,
    segments: KeySegment[],
    from = 0,
    to = Infinity,
  ): AsyncGenerator<{ position: number; key: string }> {
    for (const segment of segments) {
      const { start, count } = segment;
      const [first, end] = [Math.max(0, from - start), Math.min(count, to - start)];
      if (first >= end) continue;
      const firstPage = Math.floor(first / KEYS_PER_PAGE);
      let position = start + firstPage * KEYS_PER_PAGE;
      for await (const page of this.pages(pool, segment, firstPage, keyPagesOf(end))) {
        for (const key of page.split('\n')) {
          if (position >= from && position < to) yield { position, key };
          position++;
        }
      }
    }
  }

  /** The positions must be ascending, and close together. */
  async keysAt(pool: KeyPool, segments: KeySegment[], positions: number[]): Promise<string[]> {
    const wanted = new Set(positions);
    const keys: string[] = [];
    const range = this.read(pool, segments, positions[0], existing(positions.at(-1)) + 1);
    for await (const { position, key } of range) if (wanted.has(position)) keys.push(key);
    return keys;
  }

  async positionOf(
    pool: KeyPool,
    segments: KeySegment[],
    key: string,
  ): Promise<number | undefined> {
    const fingerprint = this.fingerprinterOf(pool)(key);
    for (const segment of segments) {
      const entry = await this.lookUp(pool, segment, fingerprint);
      if (entry) return segment.start + entry.number;
    }
    return undefined;
  }

  /** Those of the fingerprints that the segment has: each one's number in the set, and its key's position. */
  async *matches(
    pool: KeyPool,
    segment: KeySegment,
    fingerprints: FingerprintSet,
  ): AsyncGenerator<{ number: number; position: number }> {
    const { start, count } = segment;
    if (fingerprints.size * PAGES_PER_READ < bucketsOf(count)) {
      for (let number = 0; number < fingerprints.size; number++) {
        const entry = await this.lookUp(pool, segment, fingerprints.at(number));
        if (entry) yield { number, position: start + entry.number };
      }
      return;
    }
    const first = keyPagesOf(count);
    for await (const page of this.pages(pool, segment, first, first + bucketsOf(count))) {
      for (const entry of entriesIn(page)) {
        const number = fingerprints.numberOf(entry.fingerprint);
        if (number !== undefined) yield { number, position: start + entry.number };
      }
    }
  }

  private async lookUp(
    pool: KeyPool,
    segment: KeySegment,
    fingerprint: Buffer,
  ): Promise<IndexEntry | undefined> {
    const at = keyPagesOf(segment.count) + bucketFor(fingerprint, segment.count);
    const [page] = await Array.fromAsync(this.pages(pool, segment, at, at + 1));
    return entriesIn(existing(page)).find((one) => one.fingerprint.equals(fingerprint));
  }

  private async *pages(
    pool: KeyPool,
    segment: KeySegment,
    from: number,
    to: number,
  ): AsyncGenerator<string> {
    try {
      yield* this.openPages(pool, segment, from, to);
    } catch (error) {
      // Only the checksum tells damage from an outage, or from a master key that this replica lacks.
      await this.damage.assertIntact(pool, segment);
      throw error;
    }
  }

  private async *openPages(
    pool: KeyPool,
    { blobKey, size, count }: KeySegment,
    from: number,
    to: number,
  ): AsyncGenerator<string> {
    const table = size - (keyPagesOf(count) + bucketsOf(count) + 1) * OFFSET_BYTES;
    for (let first = from; first < to; first += PAGES_PER_READ) {
      const end = Math.min(to, first + PAGES_PER_READ);
      const [start = 0, ...ends] = decodeOffsets(
        await this.bytes(blobKey, table + first * OFFSET_BYTES, table + (end + 1) * OFFSET_BYTES),
      );
      const bytes = await this.bytes(blobKey, start, Math.min(table, ends.at(-1) ?? 0));
      for (const [at, pageEnd] of ends.entries()) {
        const sealed = bytes.toString('latin1', (ends[at - 1] ?? start) - start, pageEnd - start);
        yield this.keyring.open(sealed, contextOf(pool, blobKey, first + at));
      }
    }
  }

  private async bytes(blobKey: string, start: number, end: number): Promise<Buffer> {
    const content = start < end ? await this.blobs.get(blobKey, { start, end }) : undefined;
    const bytes = content && (await buffer(content));
    if (bytes?.length === end - start) return bytes;
    throw new Error(`${blobKey} lacks bytes ${start} to ${end}`);
  }
}

function contextOf(pool: KeyPool, blobKey: string, page: number): string {
  return `${sealedAs('pool-keys', pool)} ${blobKey} ${page}`;
}
