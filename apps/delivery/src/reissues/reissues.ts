import { Injectable } from '@nestjs/common';
import {
  type Delivery,
  type DeliveryEvent,
  isRevokedByRefund,
  lineageOf,
  type Payment,
  reissuesOf,
  takenDown,
} from '#libs/contracts';
import { BuyerKeys } from '#libs/domain/buyers';
import { PaymentDirectory, ServiceDirectory } from '#libs/domain/directory';
import { GoodsDirectory } from '#libs/domain/goods';
import { Clock, existing, notFound, Refusal, scopeKey } from '#libs/kernel';
import { type Created, Idempotency, type Plan } from '#libs/runtime/event-sourcing';
import { mayOpenPayment, type Principal } from '#libs/runtime/http';
import { encryptionOf } from '../creation/request-rules.js';
import { Deliveries } from '../lifecycle/deliveries.js';
import { DeliveryMail } from '../lifecycle/delivery-mail.js';
import { refusalFor } from '../lifecycle/refusals.js';
import { MERCHANT, reissue, type Requester } from './reissue.decider.js';
import type { ReissueRequest } from './reissue.dto.js';
import { Successors } from './successors.js';

const MISSING_GOODS = {
  deleted: {
    code: 'goods_deleted',
    merchant: 'You have deleted this file. Upload the same file again, and then reissue.',
    payer:
      'The seller has deleted this file, and has to upload it again before it can be reissued.',
  },
  damaged: {
    code: 'goods_unavailable',
    merchant: 'The stored file is damaged. Upload the same file again, and then reissue.',
    payer:
      'The file is damaged in storage, and the seller has been told. It can be reissued once it is repaired.',
  },
} as const;

/** The old delivery's stream decides, so of two requests, or a request and a revocation, one comes first. */
@Injectable()
export class Reissues {
  constructor(
    private readonly deliveries: Deliveries,
    private readonly successors: Successors,
    private readonly payments: PaymentDirectory,
    private readonly services: ServiceDirectory,
    private readonly goods: GoodsDirectory,
    private readonly mail: DeliveryMail,
    private readonly idempotency: Idempotency,
    private readonly buyers: BuyerKeys,
    private readonly clock: Clock,
  ) {}

  /** Resolves with the new delivery as it began. */
  async create(
    caller: Principal,
    id: string,
    request: ReissueRequest,
    key?: string,
  ): Promise<Created<Delivery>> {
    const owner = existing(caller.scope);
    const delivery = await this.deliveries.get(owner, id);
    if (!mayOpenPayment(caller, delivery.paymentId)) throw notFound('delivery', id);
    // Whoever is told of the replacement must be able to read it.
    if (delivery.replacement) await this.successors.of(delivery);
    const created = await this.idempotency.create({
      // A buyer's keys are not the merchant's, nor another buyer's.
      owner: scopeKey(owner) + (caller.paymentId ?? ''),
      operation: 'reissueDelivery',
      key,
      request: { id, encryption: request.encryption },
      repository: this.deliveries.repository,
      describe: (first) => ({ reissue_of: first.id }),
      plan: async () =>
        this.plan(await this.requesterOf(caller, delivery, request), delivery, request),
    });
    const successor = await this.successors.of(created.result);
    if (successor.status === 'revoked') throw refusalFor(successor, this.clock.now());
    return { ...created, result: await this.asItBegan(successor) };
  }

  /** On the merchant's behalf, and by the merchant's rules. */
  async createForOperator(delivery: Delivery): Promise<Delivery> {
    const { id, decide } = await this.plan(MERCHANT, delivery, {});
    return this.successors.of(existing(await this.deliveries.repository.execute(id, decide)));
  }

  private async plan(
    requester: Requester,
    delivery: Delivery,
    request: ReissueRequest,
  ): Promise<Plan<Delivery, DeliveryEvent>> {
    const encryption =
      request.encryption && encryptionOf({ type: delivery.type, encryption: request.encryption });
    const payment = existing(await this.payments.find(delivery.paymentId));
    assertNotRefunded(payment, delivery);
    // Before a key is reserved, so that a refused request writes nothing.
    reissue(delivery, { requester, now: this.clock.now() });
    await this.assertGoodsExist(delivery, requester);
    const news = { kind: 'reissue', filename: delivery.filename } as const;
    const mail = requester.role === 'merchant' ? await this.mail.request(payment, news) : [];
    const key = await this.buyers.of(delivery);
    const decide = (stored: Delivery | undefined): DeliveryEvent[] => {
      const latest = existing(stored);
      const events = reissue(latest, { requester, encryption, now: this.clock.now() });
      return this.deliveries.withWebhooks(key, latest, [...events, ...mail]);
    };
    return { id: delivery.id, decide };
  }

  private async requesterOf(
    caller: Principal,
    delivery: Delivery,
    { encryption }: ReissueRequest,
  ): Promise<Requester> {
    if (caller.paymentId === undefined) return MERCHANT;
    if (encryption) {
      const message = 'Only the seller can have the goods encrypted to another key.';
      throw new Refusal('insufficient_permissions', message, { field: 'encryption' });
    }
    const service = existing(await this.services.find(delivery, delivery.serviceId));
    return { role: 'payer', allowance: reissuesOf(service) };
  }

  /** Checked first, so that neither the old link nor the allowance is spent for nothing. */
  private async assertGoodsExist(delivery: Delivery, { role }: Requester): Promise<void> {
    const reason = await this.goods.unavailableReason(delivery, delivery);
    if (!reason) return;
    if (reason === 'taken_down') throw takenDown('file');
    const { code, [role]: message } = MISSING_GOODS[reason];
    throw new Refusal(code, message, { checksum: delivery.checksum });
  }

  /** The state after the appends that a reissue makes, so that a repeat gets the same reply. */
  private async asItBegan({ id, withoutPreparation }: Delivery): Promise<Delivery> {
    const states = (await this.deliveries.repository.history(id)).flatMap(
      ({ state }) => state ?? [],
    );
    const isBegun = (state: Delivery): unknown =>
      state.items.length > 0 ? state.receipt : !withoutPreparation || state.link;
    return existing(states.find(isBegun));
  }
}

/** The delivery may not show it: one that the merchant has revoked is not revoked again by a refund. */
function assertNotRefunded(payment: Payment, delivery: Delivery): void {
  if (!lineageOf(delivery).some((id) => isRevokedByRefund(payment, id))) return;
  const message = 'These goods have been refunded, so they cannot be reissued.';
  throw new Refusal('delivery_revoked', message, { reason: 'refunded' });
}
