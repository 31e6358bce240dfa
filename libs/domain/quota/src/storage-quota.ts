import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { Counter } from 'prom-client';
import { type Reservations, RESERVATIONS_FOLD, type StorageEvent } from '#libs/contracts';
import { MerchantDirectory } from '#libs/domain/directory';
import {
  backoffMs,
  Clock,
  existing,
  Logger,
  pause,
  Refusal,
  type Scope,
  SECOND_MS,
  Unavailable,
} from '#libs/kernel';
import { Journal, type Repository } from '#libs/runtime/event-sourcing';
import { Metrics } from '#libs/runtime/telemetry';
import { type Meter, meterUpTo } from './meter.js';
import { bytesAhead, type NewReservation, release, reserve } from './reservations.decider.js';
import { type StorageKind, StorageUsage, totalOf } from './storage-usage.js';

/** Those ahead are one append away from their end, unless their process has died. */
const WAIT_FOR_TURN_MS = 5 * SECOND_MS;

interface Room {
  limitBytes: number;
  usedBytes: number;
}

/**
 * Resolves once there is room for so many more bytes, or refuses. `isStored` says whether a racing
 * request has stored the very same thing, which then needs no room.
 */
export type ClaimRoom = (bytes: number, isStored?: () => Promise<boolean>) => Promise<void>;

/**
 * Keeps a merchant within its quota. A request reserves its bytes on the merchant's `storage` stream
 * before it reads the usage, and releases them after its own append. So of two that race, the later
 * sees the earlier's reservation or its file.
 */
@Injectable()
export class StorageQuota {
  private readonly repository: Repository<Reservations, StorageEvent>;
  private readonly refusals: Counter;

  constructor(
    journal: Journal,
    metrics: Metrics,
    private readonly merchants: MerchantDirectory,
    private readonly usage: StorageUsage,
    private readonly clock: Clock,
    private readonly logger: Logger,
  ) {
    this.repository = journal.repository(RESERVATIONS_FOLD);
    this.refusals = metrics.counter(
      'storage_quota_refusals_total',
      "Uploads that did not fit in a merchant's quota",
      {},
    );
  }

  /**
   * Refuses content before all of it has come, and reserves nothing. A repeat takes no room, so what
   * could be a stored thing of those kinds, by its size, is let through for `within` to decide.
   */
  async meter(owner: Scope, kinds: StorageKind[], declaredBytes?: number): Promise<Meter> {
    const { storageBytes: limitBytes } = await this.merchants.termsOf(owner);
    if (limitBytes === undefined) return (content) => content;
    const room = { limitBytes, usedBytes: totalOf(await this.usage.of(owner.merchantId)) };
    const free = Math.max(0, limitBytes - room.usedBytes);
    if (declaredBytes !== undefined && declaredBytes <= free) return (content) => content;
    const largest = await this.usage.largest(owner, kinds, declaredBytes);
    if (declaredBytes !== undefined && declaredBytes !== largest) {
      throw this.refusal(room, declaredBytes);
    }
    // Part of an import may be in its pool already, whereas a file is new or a repeat as a whole.
    const most = kinds.includes('key_pools') ? free + largest : Math.max(free, largest);
    return meterUpTo(most, () => this.refusal(room));
  }

  /** `work` claims room just before the append that records what it has stored. */
  async within<Result>(owner: Scope, work: (claim: ClaimRoom) => Promise<Result>): Promise<Result> {
    const { merchantId } = owner;
    let held: string | undefined;
    const releaseHeld = async (): Promise<void> => {
      if (held) await this.release(merchantId, held);
      held = undefined;
    };
    const claim: ClaimRoom = async (bytes, isStored) => {
      await releaseHeld();
      const { storageBytes } = await this.merchants.termsOf(owner);
      if (storageBytes === undefined) return;
      const reservation = { merchantId, reservationId: (held = randomUUID()), bytes };
      try {
        await this.repository.execute(merchantId, () => reserve(reservation, this.clock.now()));
        await this.awaitRoom(reservation, storageBytes, isStored);
      } catch (error) {
        await releaseHeld();
        throw error;
      }
    };
    try {
      const result = await work(claim);
      await releaseHeld();
      return result;
    } catch (error) {
      // After any other failure the append may yet go through, so the reservation is left to lapse.
      if (error instanceof Refusal) await releaseHeld();
      throw error;
    }
  }

  /** `bytes` is left out while the size is not yet known. */
  private refusal({ limitBytes, usedBytes }: Room, bytes?: number): Refusal {
    this.refusals.inc();
    const needs = bytes ? `This needs ${bytes} bytes, and your` : 'This does not fit: your';
    return new Refusal(
      'storage_quota_exceeded',
      `${needs} storage quota of ${limitBytes} bytes has ${Math.max(0, limitBytes - usedBytes)} left. Delete goods, images or key pools in either mode, or ask the operator for more.`,
      { limit_bytes: limitBytes, used_bytes: usedBytes, needed_bytes: bytes ?? null },
    );
  }

  private async awaitRoom(
    { merchantId, reservationId, bytes }: NewReservation,
    limitBytes: number,
    isStored?: () => Promise<boolean>,
  ): Promise<void> {
    const startedAt = performance.now();
    for (let looks = 1; performance.now() - startedAt < WAIT_FOR_TURN_MS; looks++) {
      // In this order, one that ends in between counts twice rather than not at all.
      const reservations = existing(await this.repository.load(merchantId));
      const usedBytes = totalOf(await this.usage.of(merchantId));
      const ahead = bytesAhead(reservations, reservationId, this.clock.now());
      if (usedBytes + ahead + bytes <= limitBytes || (await isStored?.())) return;
      if (usedBytes + bytes > limitBytes) throw this.refusal({ limitBytes, usedBytes }, bytes);
      await pause(backoffMs(looks, 10, 250));
    }
    throw new Unavailable('storage quota');
  }

  /** Never rejects: the request's own outcome is the one to report. */
  private async release(merchantId: string, id: string): Promise<void> {
    await this.repository
      .execute(merchantId, (reservations) => (reservations ? release(reservations, id) : []))
      .catch((error: unknown) => {
        this.logger.warn(
          { err: error, merchant_id: merchantId },
          'storage reservation not released',
        );
      });
  }
}
