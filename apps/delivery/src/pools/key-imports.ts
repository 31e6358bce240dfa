import { setImmediate } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import type { KeySegment } from '#libs/contracts';
import { type Meter, StorageQuota } from '#libs/domain/quota';
import { KeyedMutex, Refusal, Unavailable } from '#libs/kernel';
import { MAX_DUPLICATE_SAMPLES, MAX_IMPORT_KEYS, MAX_KEY_LENGTH } from './limits.js';
import { PoolStreams } from './pool-streams.js';
import { addKeys, assertRoomFor, type Pool, segmentsToMerge } from './pool.decider.js';
import { FingerprintSet } from './segments/fingerprints.js';
import { SegmentStore } from './segments/segment-store.js';

/** How often other replicas' imports may get in first. */
const MAX_ATTEMPTS = 20;
const KEYS_PER_TURN = 2048;

export interface ImportResult {
  added: number;
  /** Repeats within the import, and keys that the pool has or had. */
  duplicates: number;
  duplicateSamples: string[];
}

/** What is known of an import's keys, once they have all been read. */
interface Batch {
  fingerprints: FingerprintSet;
  repeats: number;
  samples: Set<string>;
}

interface Comparison extends ImportResult {
  /** For each of the batch's distinct keys, whether the pool has or had it. */
  isKnown: Uint8Array;
}

/**
 * The keys are first sealed into a segment that nothing names, and one append then adds them all. So
 * an import that fails or is killed adds none, and leaves at most an orphan.
 */
@Injectable()
export class KeyImports {
  private readonly mutex = new KeyedMutex();

  constructor(
    private readonly streams: PoolStreams,
    private readonly segments: SegmentStore,
    private readonly quota: StorageQuota,
  ) {}

  async preview(pool: Pool, keys: AsyncIterable<string>): Promise<ImportResult> {
    const batch = newBatch();
    const distinct = this.distinct(pool, keys, batch);
    while (!(await distinct.next()).done);
    return resultOf(await this.compare(pool, batch));
  }

  async add(known: Pool, keys: AsyncIterable<string>): Promise<ImportResult> {
    const batch = newBatch();
    const meter = await this.quota.meter(known, ['key_pools']);
    const staged = await this.write(known, keys, batch, meter);
    /** The segments that no append can have named. */
    const unused = new Set([staged.blobKey]);
    try {
      return await this.mutex.run(known.poolId, async () => {
        for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
          const pool = await this.streams.get(known, known.poolId);
          const comparison = await this.compare(pool, batch);
          const { added, duplicates } = comparison;
          if (added === 0) return resultOf(comparison);
          const segment = await this.segmentFor(pool, staged, comparison);
          unused.add(segment.blobKey);
          const isAdded = await this.quota.within(pool, async (claimRoom) => {
            await claimRoom(growthBy(pool, segment));
            // An append that fails may still be stored.
            unused.delete(segment.blobKey);
            return this.append(pool, { added, duplicates, segment });
          });
          if (isAdded) return resultOf(comparison);
          unused.add(segment.blobKey);
        }
        throw new Unavailable('key pool');
      });
    } finally {
      for (const blobKey of unused) await this.segments.discard({ blobKey });
    }
  }

  /** Resolves false if another import has got in first. */
  private async append(pool: Pool, keys: Parameters<typeof addKeys>[2]): Promise<boolean> {
    const last = { isAppended: false };
    await this.streams.change(pool, (latest, now) => {
      const events = addKeys(latest, pool.added, keys, now);
      last.isAppended = events.length > 0;
      return events;
    });
    return last.isAppended;
  }

  private async write(
    pool: Pool,
    keys: AsyncIterable<string>,
    batch: Batch,
    meter: Meter = (all) => all,
  ): Promise<KeySegment> {
    const distinct = meter(this.distinct(pool, keys, batch));
    return { ...(await this.segments.write(pool, distinct, batch.fingerprints)), start: 0 };
  }

  private async *distinct(
    pool: Pool,
    keys: AsyncIterable<string>,
    batch: Batch,
  ): AsyncGenerator<string> {
    const fingerprintOf = this.segments.fingerprinterOf(pool);
    const { fingerprints, samples } = batch;
    let count = 0;
    for await (const given of keys) {
      const key = checked(given, ++count);
      if (fingerprints.add(fingerprintOf(key))) {
        if (fingerprints.size > MAX_IMPORT_KEYS) throw tooManyKeys();
        yield key;
      } else {
        batch.repeats++;
        if (samples.size < MAX_DUPLICATE_SAMPLES) samples.add(key);
      }
      // Keys that are ready at once would leave other requests no turn.
      if (count % KEYS_PER_TURN === 0) await setImmediate();
    }
  }

  private async compare(pool: Pool, batch: Batch): Promise<Comparison> {
    const { fingerprints, repeats } = batch;
    const isKnown = new Uint8Array(fingerprints.size);
    const samples = new Set(batch.samples);
    let known = 0;
    for (const segment of pool.segments) {
      for await (const { number, position } of this.segments.matches(pool, segment, fingerprints)) {
        isKnown[number] = 1;
        known++;
        if (samples.size === MAX_DUPLICATE_SAMPLES) continue;
        for (const key of await this.segments.keysAt(pool, [segment], [position])) samples.add(key);
      }
    }
    const added = fingerprints.size - known;
    assertRoomFor(pool, added);
    return { added, duplicates: repeats + known, duplicateSamples: [...samples], isKnown };
  }

  /** The staged segment itself, unless it has known keys or is to be merged with earlier ones. */
  private async segmentFor(
    pool: Pool,
    staged: KeySegment,
    { added, isKnown }: Comparison,
  ): Promise<KeySegment> {
    const merged = segmentsToMerge(pool, added);
    const start = merged[0]?.start ?? pool.added;
    if (merged.length === 0 && added === staged.count) return { ...staged, start };
    const { segments } = this;
    async function* keys(): AsyncGenerator<string> {
      for await (const { key } of segments.read(pool, merged)) yield key;
      for await (const { key, position } of segments.read(pool, [staged])) {
        if (!isKnown[position]) yield key;
      }
    }
    return { ...(await this.write(pool, keys(), newBatch())), start };
  }
}

/** The segment takes the place of those that were merged into it. */
function growthBy({ segments }: Pool, { start, size }: KeySegment): number {
  const merged = segments.filter((earlier) => earlier.start >= start);
  return Math.max(
    0,
    merged.reduce((growth, earlier) => growth - earlier.size, size),
  );
}

function newBatch(): Batch {
  return { fingerprints: new FingerprintSet(), repeats: 0, samples: new Set() };
}

function resultOf({ added, duplicates, duplicateSamples }: Comparison): ImportResult {
  return { added, duplicates, duplicateSamples };
}

/** Segments and deliveries keep a key to a line. */
function checked(given: string, number: number): string {
  const key = given.trim();
  if (key !== '' && key.length <= MAX_KEY_LENGTH && !/[\r\n]/.test(key)) return key;
  throw new Refusal(
    'invalid_request',
    `Key ${number} must be one line of 1 to ${MAX_KEY_LENGTH} characters. No key was added.`,
  );
}

function tooManyKeys(): Refusal {
  const message = `One import takes ${MAX_IMPORT_KEYS} keys at most. Split the file. No key was added.`;
  return new Refusal('limit_reached', message);
}
