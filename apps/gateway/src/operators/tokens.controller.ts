import { Body, Controller, Delete, Get, Param, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Clock } from '#libs/kernel';
import {
  CurrentPrincipal,
  Idempotent,
  type IdempotentRequest,
  listOf,
  type ListView,
  Operation,
  pageOf,
  PageQuery,
  paginate,
  type Principal,
} from '#libs/runtime/http';
import { Credential } from '../keys/bearer-authenticator.js';
import { Operators } from './operators.js';
import { CreateTokenRequest, NewTokenView, presentToken, TokenView } from './token.dto.js';
import { Tokens } from './tokens.js';

const TOKENS = { access: 'admin', resource: 'tokens' } as const;

@ApiTags('Operators')
@Controller('v1/admin/tokens')
export class TokensController {
  constructor(
    private readonly tokens: Tokens,
    private readonly operators: Operators,
    private readonly clock: Clock,
  ) {}

  @Post()
  @Operation({
    ...TOKENS,
    id: 'createToken',
    summary: 'Create a named token for the admin routes',
    description: "It can have no scope, address or lifetime beyond the caller's.",
    body: 'json',
    creates: true,
    returns: NewTokenView,
    errors: ['limit_reached'],
  })
  async create(
    @CurrentPrincipal() caller: Principal,
    @Credential() credential: string,
    @Body() request: CreateTokenRequest,
    @Idempotent() repeat: IdempotentRequest,
  ): Promise<NewTokenView> {
    return this.tokens.issue(await this.operators.behind(caller), credential, request, repeat);
  }

  @Get()
  @Operation({
    ...TOKENS,
    id: 'listTokens',
    summary: 'List the named tokens, newest first',
    returns: listOf(TokenView),
  })
  async list(@Query() query: PageQuery): Promise<ListView<TokenView>> {
    const page = pageOf((await this.tokens.all()).toReversed(), query);
    return paginate(page, query, (token) => presentToken(token, this.clock.now()));
  }

  @Delete(':id')
  @Operation({
    ...TOKENS,
    id: 'revokeToken',
    summary: 'Revoke a token and end its sessions, at once',
    description: 'The tokens that it made go on working.',
    returns: TokenView,
    errors: ['not_found'],
  })
  async revoke(@CurrentPrincipal() caller: Principal, @Param('id') id: string): Promise<TokenView> {
    const token = await this.tokens.revoke(await this.operators.behind(caller), id);
    return presentToken(token, this.clock.now());
  }
}
