import { Body, Controller, Delete, Get, Param, Patch, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { ChannelDirectory, CHANNELS } from '#libs/channels';
import type { ChannelAccount } from '#libs/contracts';
import type { Scope } from '#libs/kernel';
import {
  Caller,
  listOf,
  type ListView,
  Operation,
  pageOf,
  PageQuery,
  paginate,
  Idempotent,
  type IdempotentRequest,
} from '#libs/runtime/http';
import {
  ChannelAccountView,
  ChannelTypesView,
  ConnectChannelRequest,
  presentAccount,
  presentChannelType,
  UpdateChannelRequest,
} from './account.dto.js';
import { ConnectedAccounts } from './connected-accounts.js';

const CHANNEL = { access: 'merchant', resource: 'channels', returns: ChannelAccountView } as const;

@ApiTags('Channels')
@Controller('v1')
export class AccountsController {
  constructor(
    private readonly accounts: ConnectedAccounts,
    private readonly directory: ChannelDirectory,
  ) {}

  @Get('channel-types')
  @Operation({
    ...CHANNEL,
    id: 'listChannelTypes',
    summary: 'List the channels, with the credentials that each needs',
    returns: ChannelTypesView,
  })
  types(): ChannelTypesView {
    return { data: CHANNELS.map(presentChannelType) };
  }

  @Post('channels')
  @Operation({
    ...CHANNEL,
    id: 'connectChannel',
    summary: 'Connect your account at a channel',
    description: 'It takes the place of any account that you have connected there.',
    body: 'json',
    creates: true,
    callsOut: true,
    errors: ['invalid_credentials', 'live_mode_only', 'limit_reached'],
  })
  async connect(
    @Caller() owner: Scope,
    @Body() request: ConnectChannelRequest,
    @Idempotent() repeat: IdempotentRequest,
  ): Promise<ChannelAccountView> {
    return this.present(repeat.answer(await this.accounts.connect(owner, request, repeat.key)));
  }

  @Get('channels')
  @Operation({
    ...CHANNEL,
    id: 'listChannels',
    summary: 'List the connected accounts',
    returns: listOf(ChannelAccountView),
  })
  async list(
    @Caller() owner: Scope,
    @Query() query: PageQuery,
  ): Promise<ListView<ChannelAccountView>> {
    const all = await this.accounts.active(owner);
    return paginate(pageOf(all, query), query, (account) => this.present(account));
  }

  @Get('channels/:id')
  @Operation({
    ...CHANNEL,
    id: 'getChannel',
    summary: 'Read a connected account',
    errors: ['not_found'],
  })
  async get(@Caller() owner: Scope, @Param('id') id: string): Promise<ChannelAccountView> {
    return this.present(await this.accounts.get(owner, id));
  }

  @Patch('channels/:id')
  @Operation({
    ...CHANNEL,
    id: 'updateChannel',
    summary: 'Change some credentials, and try them at the channel again',
    description:
      "If the account's id at the channel changes, earlier payments are still refunded through the account that took them.",
    body: 'json',
    callsOut: true,
    errors: ['not_found', 'invalid_credentials', 'limit_reached'],
  })
  async update(
    @Caller() owner: Scope,
    @Param('id') id: string,
    @Body() request: UpdateChannelRequest,
  ): Promise<ChannelAccountView> {
    return this.present(await this.accounts.update(owner, id, request));
  }

  @Delete('channels/:id')
  @Operation({
    ...CHANNEL,
    id: 'removeChannel',
    summary: 'Stop taking payments through an account',
    description: 'Its open orders are still followed to their end.',
    errors: ['not_found'],
  })
  async remove(@Caller() owner: Scope, @Param('id') id: string): Promise<ChannelAccountView> {
    return this.present(await this.accounts.remove(owner, id));
  }

  private present(account: ChannelAccount): ChannelAccountView {
    return presentAccount(account, this.directory);
  }
}
