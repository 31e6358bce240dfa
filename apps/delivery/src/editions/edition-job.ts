import { Injectable } from '@nestjs/common';
import {
  isBeingPrepared,
  type Payment,
  type PaymentEvent,
  PAYMENTS_READ_MODEL,
  serviceIndex,
} from '#libs/contracts';
import { GoodsDirectory } from '#libs/domain/goods';
import { Clock, existing, Logger, pause, SECOND_MS } from '#libs/kernel';
import { isDamage, type Page, type ReadModel, Workers } from '#libs/runtime/event-sourcing';
import { EditionOffers } from './edition-offers.js';
import { advance, type Batch } from './edition.decider.js';
import { type Counts, type Edition, type Failure, NO_COUNTS } from './edition.state.js';
import { Editions } from './editions.js';
import { EDITIONS } from './editions.projection.js';

type Outcome = keyof Counts | 'preparing' | Failure;

const BATCH_SIZE = 50;
/** After each offer, which leaves the store, the bus and the merchant's endpoint room for new sales. */
const REST_MS = 20;
const RECHECK_MS = SECOND_MS;

const FILE_FAILURES: Record<'deleted' | 'damaged' | 'taken_down', Failure> = {
  deleted: { code: 'goods_deleted', message: 'The file was deleted.' },
  damaged: { code: 'goods_damaged', message: 'The stored file is damaged.' },
  taken_down: { code: 'taken_down', message: 'The operator has taken the file down.' },
};

/** Works through a service's payments, a batch at a time. A batch that is cut short is simply run again. */
@Injectable()
export class EditionJob {
  private readonly payments: ReadModel<Payment, PaymentEvent>;

  constructor(
    workers: Workers,
    private readonly editions: Editions,
    private readonly offers: EditionOffers,
    private readonly goods: GoodsDirectory,
    private readonly clock: Clock,
    private readonly logger: Logger,
  ) {
    this.payments = workers.readModelOf(PAYMENTS_READ_MODEL);
    workers.runJobs({
      service: 'delivery',
      queue: EDITIONS.name,
      concurrency: 2,
      laneConcurrency: 1,
      run: (id, signal) => this.run(id, signal),
    });
  }

  private async run(id: string, signal: AbortSignal): Promise<number | undefined> {
    const edition = existing(await this.editions.repository.load(id));
    if (edition.endedAt) return undefined;
    const batch = await this.nextBatch(edition, signal);
    const after = await this.editions.change(id, (latest, now) => advance(latest, batch, now));
    if (after.endedAt) return undefined;
    return this.clock.now() + (batch.to > batch.from ? 0 : RECHECK_MS);
  }

  private async nextBatch(edition: Edition, signal: AbortSignal): Promise<Batch> {
    const { position, fulfillment } = edition;
    const reason = await this.goods.unavailableReason(edition, fulfillment);
    const failure = reason && FILE_FAILURES[reason];
    // A batch that was cut short may have made offers, which a last look still has to count.
    const isStopping = edition.status === 'cancelled' || failure !== undefined;
    const { items, total } = await this.pageAt(edition);
    const batch: Batch = {
      ...NO_COUNTS,
      from: position,
      to: position,
      isLast: isStopping,
      failure,
    };
    for (const payment of items) {
      signal.throwIfAborted();
      const outcome = await this.outcomeOf(edition, payment, !isStopping);
      // The first delivery fetches the source, and the others then share its copy.
      if (outcome === 'preparing' && !isStopping) return batch;
      batch.to++;
      if (typeof outcome === 'object')
        return { ...batch, failed: batch.failed + 1, isLast: true, failure: outcome };
      if (outcome === 'offered' || outcome === 'preparing') batch.offered++;
      else if (outcome && !isStopping) batch[outcome]++;
      if (outcome === 'offered') await pause(REST_MS, signal);
    }
    const to = Math.min(total, position + BATCH_SIZE);
    return { ...batch, to, isLast: isStopping || to >= total };
  }

  /** Of every status: a payment that succeeds late would move the others' places in a list of paid ones. */
  private pageAt({ position, startedAt, ...edition }: Edition): Promise<Page<Payment>> {
    return this.payments.page(serviceIndex(edition, edition.serviceId), {
      offset: position,
      limit: BATCH_SIZE,
      maxScore: Date.parse(startedAt),
      ascending: true,
    });
  }

  /** A failure if the file could not be prepared, and undefined for a payment that was never paid. */
  private async outcomeOf(
    edition: Edition,
    payment: Payment,
    mayCreate: boolean,
  ): Promise<Outcome | undefined> {
    if (payment.status !== 'succeeded') return undefined;
    try {
      const delivery = await this.offers.offer(edition, payment, mayCreate);
      if (!delivery) return 'skipped';
      return isBeingPrepared(delivery) ? 'preparing' : (delivery.failure ?? 'offered');
    } catch (error) {
      if (!isDamage(error)) throw error;
      const fields = {
        err: error,
        edition_id: edition.editionId,
        payment_intent_id: payment.paymentIntentId,
      };
      this.logger.error(fields, 'an edition passes over a damaged sale');
      return 'failed';
    }
  }
}
