import { Body, Controller, Delete, Get, Param, Patch, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { PaymentDirectory } from '#libs/domain/directory';
import { belongsTo, invalidField, Refusal, type Scope, timestamp } from '#libs/kernel';
import type { Page } from '#libs/runtime/event-sourcing';
import {
  Caller,
  listOf,
  type ListView,
  Operation,
  type OperationOptions,
  pageOf,
  paginateAsync,
  testModeOnly,
} from '#libs/runtime/http';
import { PaymentDeliveries } from '../lifecycle/payment-deliveries.js';
import { licenseIdOf } from './license-key.js';
import { deactivate, expireNow, reinstate, revoke, type Terms, update } from './license.decider.js';
import {
  LicenseDetailView,
  LicenseKeyRequest,
  LicenseView,
  ListLicensesQuery,
  UpdateLicenseRequest,
} from './license.dto.js';
import { LicensePresenter } from './license.presenter.js';
import type { License } from './license.state.js';
import { type Decision, Licenses } from './licenses.js';
import { licenseIndex } from './licenses.projection.js';

const MERCHANT = { access: 'merchant', resource: 'licenses' } as const;
const ONE = {
  ...MERCHANT,
  returns: LicenseDetailView,
  errors: ['not_found'],
} satisfies Partial<OperationOptions>;
/** Later times have no four-digit year. */
const LATEST_EXPIRY = Date.UTC(9999, 0);

function changesIn(request: UpdateLicenseRequest): Terms {
  const { max_activations: maxActivations, expires_at: expiresAt, unset = [] } = request;
  const both = unset.find((field) => request[field] !== undefined);
  if (both) throw invalidField(both, 'cannot be both set and in unset');
  if (expiresAt !== undefined && (expiresAt < 0 || expiresAt >= LATEST_EXPIRY)) {
    throw invalidField('expires_at', 'must be in the years 1970 to 9998');
  }
  return {
    ...(maxActivations !== undefined && { maxActivations }),
    ...(expiresAt !== undefined && { expiresAt: timestamp(expiresAt) }),
    ...(unset.includes('max_activations') && { maxActivations: undefined }),
    ...(unset.includes('expires_at') && { expiresAt: undefined }),
  };
}

@ApiTags('Licences')
@Controller('v1')
export class LicensesController {
  constructor(
    private readonly licenses: Licenses,
    private readonly payments: PaymentDirectory,
    private readonly ofPayments: PaymentDeliveries,
    private readonly presenter: LicensePresenter,
  ) {}

  @Get('licenses')
  @Operation({
    ...MERCHANT,
    id: 'listLicenses',
    summary: 'List licences, newest first',
    returns: listOf(LicenseView),
  })
  async list(
    @Caller() owner: Scope,
    @Query() query: ListLicensesQuery,
  ): Promise<ListView<LicenseView>> {
    return paginateAsync(await this.page(owner, query), query, async (license) =>
      this.presenter.present(await this.licenses.check(license)),
    );
  }

  @Post('licenses/find')
  @Operation({
    ...ONE,
    id: 'findLicense',
    summary: 'Find a licence by its key',
    whileSuspended: true,
    body: 'json',
  })
  async find(
    @Caller() owner: Scope,
    @Body() { key }: LicenseKeyRequest,
  ): Promise<LicenseDetailView> {
    const license = await this.licenses.find(licenseIdOf(key));
    if (!belongsTo(license, owner)) {
      throw new Refusal(
        'not_found',
        `None of your ${owner.livemode ? 'live' : 'test'} licences has this key.`,
      );
    }
    return this.presenter.presentWhole(await this.licenses.check(license));
  }

  @Get('licenses/:id')
  @Operation({ ...ONE, id: 'getLicense', summary: 'Read a licence, with its activations' })
  async get(@Caller() owner: Scope, @Param('id') id: string): Promise<LicenseDetailView> {
    return this.presenter.presentWhole(
      await this.licenses.check(await this.licenses.get(owner, id)),
    );
  }

  @Patch('licenses/:id')
  @Operation({
    ...ONE,
    id: 'updateLicense',
    summary: "Change a licence's seats or expiry",
    body: 'json',
  })
  update(
    @Caller() owner: Scope,
    @Param('id') id: string,
    @Body() request: UpdateLicenseRequest,
  ): Promise<LicenseDetailView> {
    const changes = changesIn(request);
    return this.change(owner, id, (license, now) => update(license, changes, now));
  }

  @Post('licenses/:id/revoke')
  @Operation({
    ...ONE,
    id: 'revokeLicense',
    summary: 'Revoke a licence',
    description: 'It refunds nothing, and cancels no subscription.',
  })
  revoke(@Caller() owner: Scope, @Param('id') id: string): Promise<LicenseDetailView> {
    return this.change(owner, id, revoke);
  }

  @Post('licenses/:id/reinstate')
  @Operation({
    ...ONE,
    id: 'reinstateLicense',
    summary: 'Undo the revocation of a licence',
    whileSuspended: true,
    errors: ['not_found', 'invalid_state'],
  })
  reinstate(@Caller() owner: Scope, @Param('id') id: string): Promise<LicenseDetailView> {
    return this.change(owner, id, (license, now, { purchase }) =>
      reinstate(license, purchase, now),
    );
  }

  @Delete('licenses/:id/activations/:activation_id')
  @Operation({
    ...ONE,
    id: 'freeLicenseSeat',
    summary: 'Free a seat',
    description: 'Repeating it changes nothing.',
    whileSuspended: true,
  })
  freeSeat(
    @Caller() owner: Scope,
    @Param('id') id: string,
    @Param('activation_id') activationId: string,
  ): Promise<LicenseDetailView> {
    return this.change(owner, id, (license, now) => deactivate(license, activationId, now));
  }

  @Post('sandbox/licenses/:id/expire')
  @Operation({
    ...ONE,
    id: 'sandboxExpireLicense',
    summary: 'Make a test licence expire now',
    errors: ['not_found', 'test_mode_only'],
  })
  expire(@Caller() owner: Scope, @Param('id') id: string): Promise<LicenseDetailView> {
    return this.change(testModeOnly(owner), id, expireNow);
  }

  private async change(owner: Scope, id: string, decide: Decision): Promise<LicenseDetailView> {
    const license = await this.licenses.get(owner, id);
    return this.presenter.presentWhole(await this.licenses.change(license, decide));
  }

  private async page(owner: Scope, query: ListLicensesQuery): Promise<Page<License>> {
    const serviceId = query.service_id?.toLowerCase();
    if (query.payment_intent_id === undefined)
      return this.licenses.list.page(licenseIndex(owner, serviceId), query);
    const payment = await this.payments.find(query.payment_intent_id);
    const isListed =
      belongsTo(payment, owner) && (serviceId ?? payment.serviceId) === payment.serviceId;
    return pageOf(
      isListed ? await this.licenses.shownBy(await this.ofPayments.all(payment)) : [],
      query,
    );
  }
}
