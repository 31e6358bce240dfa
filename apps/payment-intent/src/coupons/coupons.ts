import { Injectable } from '@nestjs/common';
import { belongsTo, Clock, isId, notFound, type Scope, scopeKey } from '#libs/kernel';
import {
  type Created,
  Idempotency,
  Journal,
  type Page,
  type ReadModel,
  type Repository,
  WebhookRaiser,
  Workers,
} from '#libs/runtime/event-sourcing';
import { pageOf } from '#libs/runtime/http';
import { Metrics, modeOf, MODES } from '#libs/runtime/telemetry';
import { CouponCodes } from './coupon-codes.js';
import { CouponServices } from './coupon-services.js';
import { assertTerms, create, update, webhookType } from './coupon.decider.js';
import {
  type CreateCouponRequest,
  limitsFrom,
  type ListCouponsQuery,
  presentCoupon,
  type UpdateCouponRequest,
} from './coupon.dto.js';
import { type Coupon, type CouponEvent, evolveCoupon } from './coupon.state.js';
import { COUPONS } from './coupons.projection.js';
import { type Redemptions, REDEMPTIONS_FOLD } from './redemptions.state.js';

@Injectable()
export class Coupons {
  readonly repository: Repository<Redemptions, CouponEvent>;
  private readonly list: ReadModel<Coupon, CouponEvent>;

  constructor(
    journal: Journal,
    workers: Workers,
    metrics: Metrics,
    private readonly codes: CouponCodes,
    private readonly services: CouponServices,
    private readonly idempotency: Idempotency,
    private readonly webhooks: WebhookRaiser,
    private readonly clock: Clock,
  ) {
    const redemptions = metrics.counter('coupon_redemptions_total', 'Payments that used a coupon', {
      mode: MODES,
    });
    this.repository = journal.repository(REDEMPTIONS_FOLD, ({ type }, _, coupon) => {
      if (type === 'CouponRedeemed') redemptions.inc({ mode: modeOf(coupon) });
    });
    this.list = workers.readModel(COUPONS);
  }

  create(owner: Scope, request: CreateCouponRequest, key?: string): Promise<Created<Coupon>> {
    return this.idempotency.create({
      owner: scopeKey(owner),
      operation: 'createCoupon',
      key,
      request,
      repository: this.repository,
      describe: ({ code }) => ({ code }),
      plan: async () => {
        const { code, percent_off, amount_off: off } = request;
        const limits = { serviceIds: [], ...limitsFrom(request) };
        assertTerms({ ...limits, percentOff: percent_off, amountOff: off }, this.clock.now());
        const named = await this.services.named(owner, limits.serviceIds);
        const amountOff = off && {
          value: off.value,
          currency: off.currency ?? (await this.services.soleCurrency(owner, named)),
        };
        const given = { ...owner, ...limits, code, percentOff: percent_off?.toString(), amountOff };
        const id = await this.codes.idFor(owner, code);
        await this.codes.noteFirst(owner, id);
        const terms = { ...given, couponId: id };
        return {
          id,
          decide: (known) => this.announce(known, create(known, terms, this.clock.now())),
        };
      },
    });
  }

  async get(owner: Scope, id: string): Promise<Redemptions> {
    const coupon = isId('cpn', id) ? await this.repository.load(id) : undefined;
    if (!belongsTo(coupon, owner)) throw notFound('coupon', id);
    return coupon;
  }

  async page(owner: Scope, query: ListCouponsQuery): Promise<Page<Coupon>> {
    const { code, limit, offset } = query;
    if (code === undefined) return this.list.page(scopeKey(owner), { limit, offset });
    const found = await this.codes.find(owner, code);
    return pageOf(found ? [found] : [], query);
  }

  async update(coupon: Coupon, request: UpdateCouponRequest): Promise<Coupon> {
    const changes = limitsFrom(request);
    const added = changes.serviceIds?.filter((id) => !coupon.serviceIds.includes(id));
    await this.services.named(coupon, added);
    return this.change(coupon.couponId, (latest, now) => update(latest, changes, now));
  }

  change(
    id: string,
    decide: (coupon: Redemptions, now: number) => CouponEvent[],
  ): Promise<Redemptions> {
    return this.repository.update(id, (coupon) =>
      this.announce(coupon, decide(coupon, this.clock.now())),
    );
  }

  private announce(before: Coupon | undefined, events: CouponEvent[]): CouponEvent[] {
    const present = (after: Coupon): object => presentCoupon(after, this.clock.now());
    return this.webhooks.announce({ evolve: evolveCoupon, webhookType, present }, before, events);
  }
}
