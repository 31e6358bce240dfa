import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { listedOneTimePrices, type Manifest, NO_CHANNEL, promisedBy } from '#libs/contracts';
import { ServiceDirectory } from '#libs/domain/directory';
import { existing, invalidField, notFound, type Scope, scopeKey } from '#libs/kernel';
import { isSameAmount } from '#libs/money';
import {
  Caller,
  CurrentPrincipal,
  Idempotent,
  type IdempotentRequest,
  listOf,
  type ListView,
  mayOpenPayment,
  Operation,
  paginateAsync,
  type Principal,
} from '#libs/runtime/http';
import { ChannelChoices } from './channel-choices.js';
import { chosenPrice } from './chosen-price.js';
import { PaymentCreator } from './payment-creator.js';
import { PaymentHolds } from './payment-holds.js';
import type { PaymentOrder } from './payment-order.js';
import {
  ChooseChannelRequest,
  CreatePaymentRequest,
  ListPaymentsQuery,
} from './payment-requests.dto.js';
import { PaymentSearch } from './payment-search.js';
import { cancel } from './payment.decider.js';
import { CREATION_ERRORS, payerFrom, PaymentView } from './payment.dto.js';
import { PaymentPresenter } from './payment.presenter.js';
import { Payments } from './payments.js';
import { purchaseOptions } from './purchase.js';
import { checkSinglePayment, openForPayments } from './service-rules.js';

const PAYMENTS = { access: 'merchant', resource: 'payment_intents' } as const;

@ApiTags('Payments')
@Controller('v1/payment-intents')
export class PaymentsController {
  constructor(
    private readonly payments: Payments,
    private readonly search: PaymentSearch,
    private readonly creator: PaymentCreator,
    private readonly presenter: PaymentPresenter,
    private readonly services: ServiceDirectory,
    private readonly holds: PaymentHolds,
    private readonly choices: ChannelChoices,
  ) {}

  @Post()
  @Operation({
    ...PAYMENTS,
    id: 'createPayment',
    summary: 'Create a payment',
    description:
      'Show `qr_code` to the payer, or send them to `checkout_url`. Deliver on `payment_intent.succeeded`.',
    whileSuspended: 'repeat',
    body: 'json',
    creates: true,
    callsOut: true,
    returns: PaymentView,
    errors: CREATION_ERRORS,
  })
  async create(
    @Caller() owner: Scope,
    @Body() request: CreatePaymentRequest,
    @Idempotent() repeat: IdempotentRequest,
  ): Promise<PaymentView> {
    const { channel, description, metadata, expires_in: expiresInSeconds } = request;
    const created = await this.creator.create(
      { owner: scopeKey(owner), key: repeat.key, request },
      async () => {
        const found = await this.services.find(owner, request.service_id);
        const service = openForPayments(found, channel);
        const price = priceOf(service, request);
        checkSinglePayment(service, price.amount);
        const payer = payerFrom(request.payer);
        const options = purchaseOptions(request, service, promisedBy(service, price.priceId));
        const terms = { description, metadata, expiresInSeconds, payer };
        return { service, ...price, ...options, ...terms, channel: channel ?? NO_CHANNEL };
      },
    );
    return this.presenter.present(repeat.answer(created));
  }

  @Get()
  @Operation({
    ...PAYMENTS,
    id: 'listPayments',
    summary: 'List or search payments',
    returns: listOf(PaymentView),
  })
  async list(
    @CurrentPrincipal() caller: Principal,
    @Query() query: ListPaymentsQuery,
  ): Promise<ListView<PaymentView>> {
    const page = await this.search.page(existing(caller.scope), query);
    return paginateAsync(page, query, (payment) => this.presenter.presentTo(caller, payment));
  }

  @Get(':id')
  @Operation({
    ...PAYMENTS,
    access: 'payer',
    id: 'getPayment',
    summary: 'Read a payment',
    returns: PaymentView,
    errors: ['not_found'],
  })
  async get(@CurrentPrincipal() caller: Principal, @Param('id') id: string): Promise<PaymentView> {
    if (!mayOpenPayment(caller, id)) throw notFound('payment', id);
    return this.presenter.presentTo(caller, await this.payments.get(existing(caller.scope), id));
  }

  @Post(':id/channel')
  @Operation({
    ...PAYMENTS,
    access: 'payer',
    id: 'choosePaymentChannel',
    summary: 'Choose the wallet of a payment that has none',
    description:
      'The reply has the `qr_code`. The choice is final, and repeating it changes nothing.',
    whileSuspended: true,
    body: 'json',
    callsOut: true,
    returns: PaymentView,
    errors: [
      'not_found',
      'invalid_state',
      'payment_not_payable',
      'channel_not_configured',
      'taken_down',
      'channel_refused',
      'rate_unavailable',
      'channel_unavailable',
    ],
  })
  async chooseChannel(
    @CurrentPrincipal() caller: Principal,
    @Param('id') id: string,
    @Body() { channel }: ChooseChannelRequest,
  ): Promise<PaymentView> {
    if (!mayOpenPayment(caller, id)) throw notFound('payment', id);
    const payment = await this.payments.get(existing(caller.scope), id);
    return this.presenter.presentTo(caller, await this.choices.choose(payment, channel));
  }

  @Post(':id/cancel')
  @Operation({
    ...PAYMENTS,
    id: 'cancelPayment',
    summary: 'Cancel a pending payment',
    description: 'Money that the channel confirms all the same is honoured, with `late: true`.',
    whileSuspended: true,
    returns: PaymentView,
    errors: ['not_found', 'invalid_state'],
  })
  async cancel(
    @CurrentPrincipal() caller: Principal,
    @Param('id') id: string,
  ): Promise<PaymentView> {
    await this.payments.get(existing(caller.scope), id);
    const payment = await this.payments.change(id, cancel);
    await this.holds.releaseIfOver(payment);
    return this.presenter.presentTo(caller, payment);
  }
}

/** The amount that the merchant names, or that of a listed price. */
function priceOf(
  service: Manifest,
  { amount, price_id, expected_amount, quantity = 1 }: CreatePaymentRequest,
): Pick<PaymentOrder, 'amount' | 'priceId'> {
  if (amount && quantity > 1) {
    throw invalidField('quantity', 'multiplies a listed price: send price_id, and no amount');
  }
  if (amount && expected_amount && !isSameAmount(amount, expected_amount)) {
    throw invalidField('expected_amount', 'differs from amount; send one of them');
  }
  if (price_id === undefined) {
    if (amount) return { amount };
    throw invalidField('amount', 'is required and must be an object, unless price_id is given');
  }
  const choice = { price_id, expected_amount: expected_amount ?? amount };
  const price = chosenPrice(listedOneTimePrices(service), choice);
  return { amount: price.amount, priceId: price.id };
}
