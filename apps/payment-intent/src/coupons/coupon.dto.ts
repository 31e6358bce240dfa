import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { IsObject, ValidateNested } from 'class-validator';
import { invalidField, timestamp } from '#libs/kernel';
import {
  ChoiceListField,
  CreateRequest,
  CurrencyField,
  DateTimeField,
  field,
  IntegerField,
  MinorUnitsField,
  ObjectView,
  onText,
  PageQuery,
  presentTimestamps,
  satisfying,
  TextField,
  TextListField,
  TimeProperty,
} from '#libs/runtime/http';
import { Amount, PaymentAmountView } from '../payments/payment.dto.js';
import { isCode, MAX_CODE_LENGTH, normalizeCode } from './coupon-code.js';
import { type Coupon, COUPON_STATUSES, type CouponLimits, statusOf } from './coupon.state.js';

const MAX_REDEMPTIONS = {
  description: 'How many payments may use it.',
  min: 1,
  max: 1_000_000_000,
  optional: true,
};
const EXPIRES_AT = { description: 'From then on no payment can start with it.', optional: true };
const SERVICE_IDS = {
  description: 'The only services that take it.',
  maxItems: 100,
  max: 64,
  optional: true,
};
const LIMITS = ['max_redemptions', 'expires_at', 'service_ids'] as const;

function isPercent(value: unknown): boolean {
  return (
    typeof value === 'number' && value > 0 && value <= 100 && /^\d+(\.\d\d?)?$/.test(String(value))
  );
}

class AmountOff {
  @MinorUnitsField()
  value!: number;

  @CurrencyField({
    description: 'May be left out if all the prices that take the coupon are in one currency.',
    example: 'CNY',
    optional: true,
  })
  currency?: string;
}

export class CreateCouponRequest extends CreateRequest {
  @field(
    {
      description: 'What the buyer types. Case, full-width forms and spaces around it are ignored.',
    },
    {
      expected: `1 to ${MAX_CODE_LENGTH} characters with no spaces between them`,
      normalize: onText(normalizeCode),
      schema: { type: String, minLength: 1, maxLength: MAX_CODE_LENGTH },
      validators: satisfying('isCode', isCode),
    },
  )
  code!: string;

  @field(
    {
      description: 'Required unless `amount_off` is given. 100 gives free copies.',
      optional: true,
    },
    {
      expected: 'a number from 0.01 to 100, with at most two decimals',
      schema: { type: Number, minimum: 0.01, maximum: 100 },
      validators: satisfying('isPercent', isPercent),
    },
  )
  percent_off?: number;

  @field(
    {
      description:
        'Taken off once for each purchase, and only off prices in its currency. A bare number is taken as its `value`.',
      optional: true,
    },
    {
      expected: 'an object with a value in minor units and a currency',
      normalize: (value) => (typeof value === 'number' ? { value } : value),
      nested: AmountOff,
      schema: { type: AmountOff },
      validators: [IsObject(), ValidateNested()],
    },
  )
  amount_off?: AmountOff;

  @IntegerField(MAX_REDEMPTIONS)
  max_redemptions?: number;

  @DateTimeField(EXPIRES_AT)
  expires_at?: number;

  @TextListField(SERVICE_IDS)
  service_ids?: string[];
}

export class UpdateCouponRequest {
  @IntegerField(MAX_REDEMPTIONS)
  max_redemptions?: number;

  @DateTimeField(EXPIRES_AT)
  expires_at?: number;

  @TextListField(SERVICE_IDS)
  service_ids?: string[];

  @ChoiceListField({ description: 'The limits to remove.', of: LIMITS, optional: true })
  unset?: (typeof LIMITS)[number][];
}

export class ListCouponsQuery extends PageQuery {
  @TextField({ description: 'Only the latest coupon with this code.', max: 200, optional: true })
  code?: string;
}

export class CouponView extends ObjectView {
  @ApiProperty({ description: 'In upper case.' })
  code!: string;

  @ApiProperty({ enum: COUPON_STATUSES })
  status!: (typeof COUPON_STATUSES)[number];

  @ApiPropertyOptional({ type: Number })
  percent_off?: number;

  @ApiPropertyOptional({ type: Amount })
  amount_off?: Amount;

  @ApiPropertyOptional({ type: 'integer' })
  max_redemptions?: number;

  @TimeProperty(undefined, false)
  expires_at?: string;

  @ApiPropertyOptional({ type: [String], description: 'Absent if every service takes it.' })
  service_ids?: string[];

  @ApiProperty({ type: 'integer', description: 'Its payments that succeeded, refunded or not.' })
  times_redeemed!: number;

  @ApiProperty({
    type: [PaymentAmountView],
    description: 'What it took off those payments, for each currency.',
  })
  total_discounts!: PaymentAmountView[];

  @TimeProperty(undefined, false)
  ended_at?: string;
}

/** Has only the limits that the request names. */
export function limitsFrom(request: UpdateCouponRequest): Partial<CouponLimits> {
  const { max_redemptions, expires_at, service_ids, unset = [] } = request;
  const both = unset.find((name) => request[name] !== undefined);
  if (both) throw invalidField('unset', `names ${both}, which is also given a value`);
  // A list that came out empty by mistake must not open the coupon to every service.
  if (service_ids?.length === 0)
    throw invalidField('service_ids', 'must name at least one service');
  const names = (name: (typeof LIMITS)[number]): boolean =>
    request[name] !== undefined || unset.includes(name);
  return {
    ...(names('max_redemptions') && { maxRedemptions: max_redemptions }),
    ...(names('expires_at') && {
      expiresAt: expires_at === undefined ? undefined : timestamp(expires_at),
    }),
    ...(names('service_ids') && {
      serviceIds: [...new Set(service_ids?.map((id) => id.toLowerCase()))],
    }),
  };
}

export function presentCoupon(coupon: Coupon, now: number): CouponView {
  const { percentOff, serviceIds, discounted } = coupon;
  return {
    id: coupon.couponId,
    code: coupon.code,
    status: statusOf(coupon, now),
    percent_off: percentOff === undefined ? undefined : Number(percentOff),
    amount_off: coupon.amountOff,
    max_redemptions: coupon.maxRedemptions,
    expires_at: coupon.expiresAt,
    service_ids: serviceIds.length > 0 ? serviceIds : undefined,
    times_redeemed: coupon.timesRedeemed,
    total_discounts: Object.entries(discounted).map(([currency, value]) => ({ value, currency })),
    ended_at: coupon.endedAt,
    ...presentTimestamps(coupon),
  };
}
