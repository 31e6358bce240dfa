import { Injectable } from '@nestjs/common';
import { type EventIn, lastEventOf } from '#libs/contracts';
import { existing, hashJson, newId, type Scope, scopeKey } from '#libs/kernel';
import { Journal, type Repository, type StreamReader } from '#libs/runtime/event-sourcing';
import { isCode, normalizeCode } from './coupon-code.js';
import { type Redemptions, REDEMPTIONS_FOLD } from './redemptions.state.js';

type Claim = EventIn<'couponcode'>;

export const COUPON_CODE_FOLD = lastEventOf('couponcode');

/** Leads from a code to its coupon, with no read model. A code passes on only once its coupon has ended. */
@Injectable()
export class CouponCodes {
  private readonly claims: Repository<Claim, Claim>;
  private readonly coupons: StreamReader<Redemptions>;

  constructor(journal: Journal) {
    this.claims = journal.repository(COUPON_CODE_FOLD);
    this.coupons = journal.reader(REDEMPTIONS_FOLD);
  }

  async find(owner: Scope, typed: string): Promise<Redemptions | undefined> {
    const code = normalizeCode(typed);
    const claim = isCode(code) ? await this.claims.load(claimId(owner, code)) : undefined;
    return claim && this.coupons.load(claim.couponId);
  }

  /** Everyone who asks for one code gets one id, so the coupon's own stream settles the race. */
  async idFor(owner: Scope, code: string): Promise<string> {
    const holder = await this.find(owner, code);
    const endedId = holder?.endedAt && holder.couponId;
    const claim = await this.claims.execute(claimId(owner, code), (latest) =>
      !latest || latest.couponId === endedId
        ? [{ type: 'CouponCodeClaimed', couponId: newId('cpn') }]
        : [],
    );
    return existing(claim).couponId;
  }

  /** Whether the merchant has ever made a coupon in that mode. */
  async hasAny(owner: Scope): Promise<boolean> {
    return (await this.claims.loadAtLeast(scopeKey(owner), 0)) !== undefined;
  }

  async noteFirst(owner: Scope, couponId: string): Promise<void> {
    await this.claims.execute(scopeKey(owner), (first) =>
      first ? [] : [{ type: 'CouponCodeClaimed', couponId }],
    );
  }
}

function claimId(owner: Scope, code: string): string {
  return hashJson({ owner: scopeKey(owner), code });
}
