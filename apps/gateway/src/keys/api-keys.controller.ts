import { Body, Controller, Delete, Get, Param, Post, Query } from '@nestjs/common';
import { ApiBody, ApiTags } from '@nestjs/swagger';
import type { Merchant } from '#libs/contracts';
import { Clock, existing, type Scope } from '#libs/kernel';
import {
  Caller,
  listOf,
  type ListView,
  Operation,
  pageOf,
  PageQuery,
  paginate,
  type Principal,
  Idempotent,
  type IdempotentRequest,
  CurrentPrincipal,
} from '#libs/runtime/http';
import { Merchants } from '../merchants/merchants.js';
import { issueKey, keyOf, revokeKey, rotateKey } from './api-key.decider.js';
import {
  ApiKeyView,
  CreateApiKeyRequest,
  IssueApiKeyRequest,
  NewApiKeyView,
  presentKey,
  RotateRequest,
} from './api-key.dto.js';
import { ApiKeys } from './api-keys.js';
import { Credential } from './bearer-authenticator.js';
import { FULL_PRIVILEGES, type Privileges } from './privileges.js';

const KEYS = { access: 'merchant', resource: 'api_keys' } as const;

/** A dashboard session has no key, and has the permissions of its member's role. */
function privilegesOf(merchant: Merchant, { scope, keyId, permissions }: Principal): Privileges {
  if (keyId) return keyOf(merchant, existing(scope).livemode, keyId);
  return { permissions: existing(permissions), ipAllowlist: [] };
}

@ApiTags('API keys')
@Controller('v1')
export class ApiKeysController {
  constructor(
    private readonly merchants: Merchants,
    private readonly keys: ApiKeys,
    private readonly clock: Clock,
  ) {}

  @Post('api-keys')
  @Operation({
    ...KEYS,
    id: 'createApiKey',
    summary: "Create a key in the caller's mode",
    description: "It can have no permission and no address that the caller's key lacks.",
    body: 'json',
    creates: true,
    returns: NewApiKeyView,
    errors: ['limit_reached'],
  })
  create(
    @CurrentPrincipal() caller: Principal,
    @Credential() credential: string,
    @Body() request: CreateApiKeyRequest,
    @Idempotent() repeat: IdempotentRequest,
  ): Promise<NewApiKeyView> {
    const owner = existing(caller.scope);
    return this.keys.issue(
      {
        owner,
        credential,
        operation: 'createApiKey',
        request,
        decide(merchant, hashed, now) {
          const by = privilegesOf(merchant, caller);
          const { label, permissions = by.permissions, ip_whitelist = by.ipAllowlist } = request;
          const wanted = { ...hashed, livemode: owner.livemode, label, permissions };
          return issueKey(merchant, by, { ...wanted, ipAllowlist: ip_whitelist }, now);
        },
      },
      repeat,
    );
  }

  @Get('api-keys')
  @Operation({
    ...KEYS,
    id: 'listApiKeys',
    summary: "List this mode's keys",
    returns: listOf(ApiKeyView),
  })
  async list(@Caller() owner: Scope, @Query() query: PageQuery): Promise<ListView<ApiKeyView>> {
    const { keys } = existing(await this.merchants.load(owner.merchantId));
    const own = keys.filter(({ livemode }) => livemode === owner.livemode).reverse();
    return paginate(pageOf(own, query), query, (key) => presentKey(key, this.clock.now()));
  }

  @Post('api-keys/:id/rotate')
  @Operation({
    ...KEYS,
    id: 'rotateApiKey',
    summary: 'Replace a key with one of the same powers',
    description: 'Both work until the overlap ends.',
    body: 'json',
    creates: true,
    returns: NewApiKeyView,
    errors: ['not_found', 'invalid_state', 'limit_reached'],
  })
  @ApiBody({ type: RotateRequest, required: false })
  rotate(
    @CurrentPrincipal() caller: Principal,
    @Credential() credential: string,
    @Param('id') id: string,
    @Body() { overlap_seconds: overlapSeconds }: RotateRequest,
    @Idempotent() repeat: IdempotentRequest,
  ): Promise<NewApiKeyView> {
    const owner = existing(caller.scope);
    return this.keys.issue(
      {
        owner,
        credential,
        operation: 'rotateApiKey',
        request: { id, overlapSeconds },
        decide(merchant, hashed, now) {
          const [key, by] = [keyOf(merchant, owner.livemode, id), privilegesOf(merchant, caller)];
          return rotateKey(merchant, key, by, { ...hashed, overlapSeconds }, now);
        },
      },
      repeat,
    );
  }

  @Delete('api-keys/:id')
  @Operation({
    ...KEYS,
    id: 'revokeApiKey',
    summary: 'Revoke a key, at once',
    whileSuspended: true,
    returns: ApiKeyView,
    errors: ['not_found'],
  })
  async revoke(
    @CurrentPrincipal() caller: Principal,
    @Param('id') id: string,
  ): Promise<ApiKeyView> {
    const { merchantId, livemode } = existing(caller.scope);
    const now = this.clock.now();
    const merchant = await this.merchants.repository.update(merchantId, (before) =>
      revokeKey(keyOf(before, livemode, id), privilegesOf(before, caller), now),
    );
    return presentKey(keyOf(merchant, livemode, id), now);
  }

  @Post('admin/merchants/:id/api-keys')
  @Operation({
    id: 'issueApiKey',
    summary: 'Give a merchant a key with every permission',
    description: 'For the operator, when a merchant has no working key left.',
    access: 'admin',
    resource: 'credentials',
    body: 'json',
    creates: true,
    returns: NewApiKeyView,
    errors: ['not_found', 'limit_reached'],
  })
  async issue(
    @Credential() credential: string,
    @Param('id') merchantId: string,
    @Body() request: IssueApiKeyRequest,
    @Idempotent() repeat: IdempotentRequest,
  ): Promise<NewApiKeyView> {
    await this.merchants.get(merchantId);
    const livemode = request.mode === 'live';
    return this.keys.issue(
      {
        owner: { merchantId, livemode },
        credential,
        operation: 'issueApiKey',
        request,
        decide: (merchant, hashed, now) =>
          issueKey(merchant, FULL_PRIVILEGES, { ...hashed, ...FULL_PRIVILEGES, livemode }, now),
      },
      repeat,
    );
  }
}
