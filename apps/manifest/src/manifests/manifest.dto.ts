import { ApiProperty } from '@nestjs/swagger';
import { IsString, MaxLength } from 'class-validator';
import { CHANNELS } from '#libs/channels';
import {
  EMAIL_COLLECTIONS,
  type EmailCollection,
  MAX_QUANTITY,
  type ServiceStatus,
} from '#libs/contracts';
import { FulfillmentBlock } from '#libs/domain/fulfillment';
import { TakedownView } from '#libs/domain/goods';
import {
  BooleanField,
  ChoiceField,
  ChoiceListField,
  CreateRequest,
  CurrencyField,
  field,
  IntegerField,
  ObjectField,
  ObjectView,
  PageQuery,
  satisfying,
  TextField,
  TextListField,
  UrlField,
} from '#libs/runtime/http';
import { Pricing } from './pricing.dto.js';

export const NO_ENDPOINT = 'none';
export const AUTO = 'auto' as const;

const QR_MODES = ['dynamic', 'static'];
const LISTED_STATUSES = ['draft', 'active', 'paused', 'deprecated'];
const MAX_DESCRIPTION_LENGTH = 2000;
const COLLECT_EMAIL = "Whether the payment link's page asks for the buyer's e-mail address.";
const REISSUES = 'How many times a buyer may get a new link for one delivery without asking you.';

const LISTED = 'Whether the shop page and discovery show it. Its payment link works either way.';

const MOST_UNITS = `The most units in one purchase. With \`${AUTO}\` that is ${MAX_QUANTITY}, and the payment link's page asks for a quantity only of keys and licences.`;
const MAX_QUANTITY_SCHEMA = {
  oneOf: [
    { type: 'integer', minimum: 1, maximum: MAX_QUANTITY },
    { type: 'string', enum: [AUTO] },
  ],
};

function isMaxQuantity(value: unknown): boolean {
  if (!Number.isInteger(value)) return value === AUTO;
  return Number(value) >= 1 && Number(value) <= MAX_QUANTITY;
}

export class PaymentMethods {
  @BooleanField({ description: 'Single payments.', optional: true })
  one_time?: boolean;

  @BooleanField({ description: 'Use that is billed in arrears.', optional: true })
  cumulative?: boolean;

  @BooleanField({ description: 'Recurring payments.', optional: true })
  subscription?: boolean;
}

/** Every field is optional, since an update names only what changes. */
export class SaveServiceRequest extends CreateRequest {
  @TextField({ description: 'The service to update or rename.', max: 64, optional: true })
  id?: string;

  @IntegerField({
    description:
      'The `revision` that you read. If the service has changed since, nothing is saved.',
    min: 1,
    max: 2 ** 32 - 1,
    optional: true,
  })
  expected_revision?: number;

  @TextField({
    description: 'Unique among your services. Required unless `id` is given.',
    max: 200,
    optional: true,
    example: 'Field guides',
  })
  name?: string;

  @field(
    { description: 'What you sell. An empty string clears it.', optional: true },
    {
      expected: `a string of up to ${MAX_DESCRIPTION_LENGTH} characters`,
      schema: { type: String, maxLength: MAX_DESCRIPTION_LENGTH },
      validators: [IsString(), MaxLength(MAX_DESCRIPTION_LENGTH)],
    },
  )
  description?: string;

  @ObjectField({
    description: 'One-time only, if a new service leaves it out.',
    of: PaymentMethods,
    optional: true,
  })
  payment_methods?: PaymentMethods;

  @ObjectField({ description: 'Prices by payment method.', of: Pricing, optional: true })
  pricing?: Pricing;

  @ChoiceListField({
    description: 'The wallets that buyers may pay with. Required for a new service.',
    of: CHANNELS,
    optional: true,
  })
  accepted_channels?: string[];

  @ChoiceField({
    description: '`dynamic` at first. `static` needs exactly one one-time price.',
    of: QR_MODES,
    optional: true,
  })
  qr_mode?: string;

  @CurrencyField({
    description: 'The currency in which you are paid. Required for a new service.',
    optional: true,
    example: 'USD',
  })
  settlement_currency?: string;

  @UrlField({
    description:
      'Receives the webhooks of its payments and deliveries; `none` for no URL. A new service needs it, unless it delivers by itself.',
    or: NO_ENDPOINT,
    optional: true,
    example: 'https://shop.example/itpay/webhook',
  })
  endpoint?: string;

  @TextListField({ description: 'Words to be found by.', maxItems: 20, max: 50, optional: true })
  tags?: string[];

  @ChoiceField({
    description: `${COLLECT_EMAIL} It is \`optional\` at first.`,
    of: EMAIL_COLLECTIONS,
    optional: true,
  })
  collect_email?: EmailCollection;

  @IntegerField({ description: `${REISSUES} It is 3 at first.`, min: 0, max: 100, optional: true })
  reissues?: number;

  @field(
    { description: `${MOST_UNITS} It is \`${AUTO}\` at first.`, optional: true },
    {
      expected: `a whole number from 1 to ${MAX_QUANTITY}, or "${AUTO}"`,
      schema: MAX_QUANTITY_SCHEMA,
      validators: satisfying('isMaxQuantity', isMaxQuantity),
    },
  )
  max_quantity?: number | typeof AUTO;

  @BooleanField({ description: `${LISTED} It is true at first.`, optional: true })
  listed?: boolean;

  @field(
    { description: 'The id of one of your images. An empty string removes it.', optional: true },
    {
      expected: "an image's id, or an empty string",
      schema: { type: String, maxLength: 64 },
      validators: [IsString(), MaxLength(64)],
    },
  )
  cover_id?: string;

  @ObjectField({
    description:
      'What the gateway delivers by itself for each payment whose price has no `fulfillments`. It is replaced whole.',
    of: FulfillmentBlock,
    optional: true,
  })
  fulfillment?: FulfillmentBlock;
}

export class ServiceQuery extends PageQuery {
  @ChoiceField({ description: 'Only services in this state.', of: LISTED_STATUSES, optional: true })
  status?: ServiceStatus;
}

/** What anyone may know of a service. */
export class PublicServiceView extends ObjectView {
  @ApiProperty({
    enum: [...LISTED_STATUSES, 'deleted'],
    description: 'An active or deprecated service takes payments.',
  })
  status!: string;

  @ApiProperty()
  name!: string;

  @ApiProperty()
  description!: string;

  @ApiProperty({ type: String, nullable: true })
  cover_url!: string | null;

  @ApiProperty({ type: PaymentMethods })
  payment_methods!: PaymentMethods;

  @ApiProperty({ type: Pricing })
  pricing!: Pricing;

  @ApiProperty({ enum: CHANNELS, isArray: true })
  accepted_channels!: string[];

  @ApiProperty({ enum: QR_MODES })
  qr_mode!: string;

  @ApiProperty({ required: false, description: 'For a static service: its permanent public URL.' })
  qr_code?: string;

  @ApiProperty({ description: 'A page on which anyone can buy at the listed prices.' })
  payment_link!: string;

  @ApiProperty({ type: [String] })
  tags!: string[];
}

export class ServiceProblemView {
  @ApiProperty({ description: 'The error that such a payment gets.' })
  code!: string;

  @ApiProperty()
  message!: string;

  @ApiProperty({ enum: CHANNELS, required: false, description: 'Absent if it concerns them all.' })
  channel?: string;

  @ApiProperty({ required: false, description: 'Absent if it concerns them all.' })
  price_id?: string;

  @ApiProperty({ required: false, description: 'Set if that key pool is damaged.' })
  pool_id?: string;
}

export class ServiceView extends PublicServiceView {
  @ApiProperty({ type: 'integer', description: 'Goes up with each update of the terms.' })
  revision!: number;

  @ApiProperty({
    description: 'False if `problems` leave no way to pay for it, whatever its status.',
  })
  payable!: boolean;

  @ApiProperty({ type: [ServiceProblemView], description: 'What keeps buyers from paying now.' })
  problems!: ServiceProblemView[];

  @ApiProperty({
    type: TakedownView,
    required: false,
    description:
      'Set while the operator has it taken down. It then sells nothing, whatever its status.',
  })
  takedown?: TakedownView;

  @ApiProperty()
  settlement_currency!: string;

  @ApiProperty()
  endpoint!: string;

  @ApiProperty({ enum: EMAIL_COLLECTIONS, description: COLLECT_EMAIL })
  collect_email!: EmailCollection;

  @ApiProperty({ type: 'integer', description: REISSUES })
  reissues!: number;

  @ApiProperty({ ...MAX_QUANTITY_SCHEMA, description: MOST_UNITS })
  max_quantity!: number | typeof AUTO;

  @ApiProperty({ description: LISTED })
  listed!: boolean;

  @ApiProperty({ required: false })
  cover_id?: string;

  @ApiProperty({ type: FulfillmentBlock, required: false })
  fulfillment?: FulfillmentBlock;
}
