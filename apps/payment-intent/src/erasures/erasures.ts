import { Injectable } from '@nestjs/common';
import { ERASURE_WEBHOOKS, sealedAs } from '#libs/contracts';
import { BuyerKeys, BuyerPayments } from '#libs/domain/buyers';
import {
  belongsTo,
  Clock,
  isId,
  newId,
  notFound,
  pause,
  type Scope,
  SECOND_MS,
  timestamp,
} from '#libs/kernel';
import {
  type Announcer,
  Journal,
  type ReadModel,
  type Repository,
  WebhookRaiser,
  Workers,
} from '#libs/runtime/event-sourcing';
import { paymentIndex } from '../payments/payments.projection.js';
import { complete, type Erasure, ERASURE_FOLD, type ErasureEvent } from './erasure.decider.js';
import { presentErasure } from './erasure.dto.js';
import { ERASURES } from './erasures.projection.js';

const WAIT_MS = 10 * SECOND_MS;
const LOOK_EVERY_MS = 200;
const SAMPLE = { offset: 0, limit: 10 };

const ANNOUNCER: Announcer<Erasure, ErasureEvent> = {
  ...ERASURE_FOLD,
  webhookType: ({ type }) => ERASURE_WEBHOOKS[type],
  present: presentErasure,
};

/** The record of each erasure. `Eraser` does the work. */
@Injectable()
export class Erasures {
  readonly repository: Repository<Erasure, ErasureEvent>;
  readonly list: ReadModel<Erasure, ErasureEvent>;

  constructor(
    journal: Journal,
    workers: Workers,
    private readonly buyers: BuyerKeys,
    private readonly ofBuyers: BuyerPayments,
    private readonly webhooks: WebhookRaiser,
    private readonly clock: Clock,
  ) {
    this.repository = journal.repository(ERASURE_FOLD);
    this.list = workers.readModel(ERASURES);
  }

  /** Resolves with its id once it is stored. From then on it is carried out, whatever crashes. */
  async request(owner: Scope, name: string): Promise<string> {
    const sales = await this.ofBuyers.ofBuyer(owner, name);
    if (sales.length === 0) await this.assertKeysAreThere(owner);
    const key = await this.buyers.forBuyer(owner, { payer: { humanId: name } });
    const erasureId = newId('er');
    const requested: ErasureEvent = {
      type: 'ErasureRequested',
      ...owner,
      erasureId,
      buyerKeyIds: await this.buyers.idsOf(owner, name),
      sealedName: key.seal(name, sealedAs('personal', owner)),
      payments: sales.length,
      paymentsInClear: sales.filter((sale) => !sale.deliveries && !sale.payment.buyerKeyId).length,
      requestedAt: timestamp(this.clock.now()),
    };
    await this.repository.execute(erasureId, () => [requested]);
    return erasureId;
  }

  async get(owner: Scope, id: string): Promise<Erasure> {
    const erasure = isId('er', id) ? await this.repository.load(id) : undefined;
    if (!belongsTo(erasure, owner)) throw notFound('erasure', id);
    return erasure;
  }

  /** Resolves once it is completed, or with how it stands after a while. */
  async wait(owner: Scope, id: string): Promise<Erasure> {
    const until = performance.now() + WAIT_MS;
    for (;;) {
      const erasure = await this.get(owner, id);
      if (erasure.completedAt || performance.now() >= until) return erasure;
      await pause(LOOK_EVERY_MS);
    }
  }

  async complete(id: string): Promise<void> {
    await this.repository.update(id, (erasure) =>
      this.webhooks.announce(ANNOUNCER, erasure, complete(erasure, this.clock.now())),
    );
  }

  /** The wrong store of keys knows nobody, and the erasure would be reported as done. So some known keys are read. */
  private async assertKeysAreThere(owner: Scope): Promise<void> {
    const pages = await this.ofBuyers.list.pages(
      [true, false].map((ascending) => [paymentIndex(owner), { ...SAMPLE, ascending }]),
    );
    await Promise.all(pages.flatMap(({ items }) => items.map((one) => this.buyers.of(one))));
  }
}
