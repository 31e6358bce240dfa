import { ApiProperty } from '@nestjs/swagger';
import { Matches } from 'class-validator';
import {
  type DefaultTerms,
  FUNDS_HOLDERS,
  type FundsHolder,
  type MerchantProfile,
  termsInEffect,
} from '#libs/contracts';
import { ChoiceField, field, ObjectField, satisfying } from '#libs/runtime/http';
import { DEFAULT, type TermsChange } from './terms.decider.js';

const FUNDS_HELD_BY =
  'In whose channel account live payments land. With `merchant` there is nothing to withdraw, and the fee is owed to the operator. With `operator` the merchant has a balance to withdraw.';
const FEE_PERCENT = "The operator's fee on each new payment, in both modes: 2.9 is 2.9%.";
const DELIVERIES_PER_MINUTE = 'How many deliveries the API creates in a minute, in each mode.';
const STORAGE_BYTES = 'The storage quota, for both modes together.';
const OR_DEFAULT = `\`${DEFAULT}\` follows the gateway's setting.`;

const PERCENT = /^\d{1,2}(\.\d{1,4})?$/;
const OVERRIDABLE = [
  'fee_percent',
  'limits.deliveries_per_minute',
  'limits.storage_bytes',
] as const;

export function FundsHolderField(): PropertyDecorator {
  return ChoiceField({ description: FUNDS_HELD_BY, of: FUNDS_HOLDERS, optional: true });
}

/** The handler gets a decimal without spare zeros, so that equal fees are equal text. */
export function FeeField(): PropertyDecorator {
  const pattern = new RegExp(`${PERCENT.source}|^${DEFAULT}$`);
  return field(
    { description: `${FEE_PERCENT} ${OR_DEFAULT}`, optional: true },
    {
      expected: `a percentage from 0 to below 100 with at most 4 decimals, such as 2.9, or "${DEFAULT}"`,
      normalize: (value) =>
        typeof value === 'number' || (typeof value === 'string' && PERCENT.test(value))
          ? String(Number(value))
          : value,
      schema: {
        oneOf: [
          { type: 'number', minimum: 0, maximum: 99.9999 },
          { type: 'string', pattern: pattern.source },
        ],
      },
      validators: [Matches(pattern)],
    },
  );
}

function LimitField(description: string, min: number, max: number): PropertyDecorator {
  return field(
    { description: `${description} ${OR_DEFAULT}`, optional: true },
    {
      expected: `a whole number from ${min} to ${max}, or "${DEFAULT}"`,
      schema: {
        oneOf: [
          { type: 'integer', minimum: min, maximum: max },
          { type: 'string', enum: [DEFAULT] },
        ],
      },
      validators: satisfying(
        'isLimit',
        (v) => v === DEFAULT || (Number.isInteger(v) && Number(v) >= min && Number(v) <= max),
      ),
    },
  );
}

export class LimitsRequest {
  @LimitField(DELIVERIES_PER_MINUTE, 1, 1e9)
  deliveries_per_minute?: number | typeof DEFAULT;

  @LimitField(STORAGE_BYTES, 0, 1e15)
  storage_bytes?: number | typeof DEFAULT;
}

export function LimitsField(): PropertyDecorator {
  const description = 'A limit that is left out stays as it is.';
  return ObjectField({ description, of: LimitsRequest, optional: true });
}

export class UpdateMerchantRequest {
  @FundsHolderField()
  funds_held_by?: FundsHolder;

  @FeeField()
  fee_percent?: string;

  @LimitsField()
  limits?: LimitsRequest;
}

export function termsChangeOf(request: UpdateMerchantRequest): TermsChange {
  return {
    fundsHeldBy: request.funds_held_by,
    feePercent: request.fee_percent,
    deliveriesPerMinute: request.limits?.deliveries_per_minute,
    storageBytes: request.limits?.storage_bytes,
  };
}

class LimitsView {
  @ApiProperty({ type: 'integer', description: DELIVERIES_PER_MINUTE })
  deliveries_per_minute!: number;

  @ApiProperty({ type: 'integer', nullable: true, description: `${STORAGE_BYTES} Null for none.` })
  storage_bytes!: number | null;
}

export class TermsView {
  @ApiProperty({ enum: FUNDS_HOLDERS, description: FUNDS_HELD_BY })
  funds_held_by!: FundsHolder;

  @ApiProperty({ description: FEE_PERCENT })
  fee_percent!: number;

  @ApiProperty({ type: LimitsView })
  limits!: LimitsView;

  @ApiProperty({
    enum: OVERRIDABLE,
    isArray: true,
    description:
      "The terms that are set for this merchant. The others follow the gateway's settings.",
  })
  overrides!: (typeof OVERRIDABLE)[number][];
}

export function presentTerms(
  merchant: MerchantProfile,
  defaults: DefaultTerms,
): Pick<TermsView, keyof TermsView> {
  const terms = termsInEffect(merchant, defaults);
  const { feePercent, deliveriesPerMinute, storageBytes } = merchant.terms?.overrides ?? {};
  const own = {
    fee_percent: feePercent,
    'limits.deliveries_per_minute': deliveriesPerMinute,
    'limits.storage_bytes': storageBytes,
  };
  return {
    funds_held_by: terms.fundsHeldBy,
    fee_percent: Number(terms.feePercent),
    limits: {
      deliveries_per_minute: terms.deliveriesPerMinute,
      storage_bytes: terms.storageBytes ?? null,
    },
    overrides: OVERRIDABLE.filter((name) => own[name] !== undefined),
  };
}
