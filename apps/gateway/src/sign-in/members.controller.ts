import { Body, Controller, Delete, Get, Param, Patch, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Clock, existing, ifUnavailable, Refusal, type Scope } from '#libs/kernel';
import { ALL_PERMISSIONS } from '#libs/permissions';
import {
  Caller,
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
import { keyOf } from '../keys/api-key.decider.js';
import { Credential } from '../keys/bearer-authenticator.js';
import { Merchants } from '../merchants/merchants.js';
import { Attempts } from './attempts.js';
import { Invitations } from './invitations.js';
import {
  InvitationView,
  InviteMemberRequest,
  MemberPolicyRequest,
  MemberPolicyView,
  MemberView,
  presentMember,
  UpdateMemberRequest,
} from './member.dto.js';
import * as rules from './members.decider.js';
import type { Member, Team, TeamEvent } from './team.state.js';
import { Teams } from './teams.js';

const MEMBERS = { access: 'merchant', resource: 'members' } as const;
const CHANGE = { ...MEMBERS, returns: MemberView };
const POLICY = { ...MEMBERS, returns: MemberPolicyView };
const REFUSALS = ['not_found', 'invalid_state', 'live_mode_only'] as const;

type MerchantManager = rules.Manager & { merchantId: string };

@ApiTags('Members')
@Controller('v1')
export class MembersController {
  constructor(
    private readonly teams: Teams,
    private readonly invitations: Invitations,
    private readonly attempts: Attempts,
    private readonly merchants: Merchants,
    private readonly clock: Clock,
  ) {}

  @Get('members')
  @Operation({
    ...MEMBERS,
    id: 'listMembers',
    summary: 'List the members and those invited, oldest first',
    description: 'Both modes have the same members.',
    returns: listOf(MemberView),
  })
  list(@Caller() { merchantId }: Scope, @Query() query: PageQuery): Promise<ListView<MemberView>> {
    return this.listOfMerchant(merchantId, query);
  }

  @Get('members/policy')
  @Operation({ ...POLICY, id: 'getMemberPolicy', summary: 'See how the members must sign in' })
  async getPolicy(@Caller() { merchantId }: Scope): Promise<MemberPolicyView> {
    return { totp_required: Boolean((await this.teams.get(merchantId)).requiresTotp) };
  }

  @Patch('members/policy')
  @Operation({
    ...POLICY,
    id: 'updateMemberPolicy',
    summary: 'Require a second factor of every member, or stop doing so',
    description: "It holds from each member's next request.",
    body: 'json',
    errors: ['live_mode_only'],
  })
  async updatePolicy(
    @CurrentPrincipal() caller: Principal,
    @Body() { totp_required }: MemberPolicyRequest,
  ): Promise<MemberPolicyView> {
    const by = await this.managerOf(caller);
    await this.teams.change(by.merchantId, (team) => rules.requireTotp(team, by, totp_required));
    return { totp_required };
  }

  @Get('members/:id')
  @Operation({ ...CHANGE, id: 'getMember', summary: 'Read a member', errors: ['not_found'] })
  async get(@Caller() { merchantId }: Scope, @Param('id') id: string): Promise<MemberView> {
    return presentMember(rules.memberOf(await this.teams.get(merchantId), id), this.clock.now());
  }

  @Post('members')
  @Operation({
    ...MEMBERS,
    id: 'inviteMember',
    summary: 'Invite a member',
    description:
      "The link works for 7 days. A key must be live, have all the role's permissions, and not be limited to some addresses.",
    body: 'json',
    creates: true,
    returns: InvitationView,
    errors: ['limit_reached', 'live_mode_only'],
  })
  async invite(
    @CurrentPrincipal() caller: Principal,
    @Credential() credential: string,
    @Body() request: InviteMemberRequest,
    @Idempotent() repeat: IdempotentRequest,
  ): Promise<InvitationView> {
    const by = await this.managerOf(caller);
    return this.invitations.send(by.merchantId, { ...by, credential }, request, repeat);
  }

  @Post('members/:id/resend')
  @Operation({
    ...MEMBERS,
    id: 'resendInvitation',
    summary: 'Send a new invitation, in place of the last',
    returns: InvitationView,
    errors: [...REFUSALS],
  })
  async resend(
    @CurrentPrincipal() caller: Principal,
    @Param('id') id: string,
  ): Promise<InvitationView> {
    const by = await this.managerOf(caller, id);
    return this.invitations.resend(by.merchantId, by, id);
  }

  @Patch('members/:id')
  @Operation({
    ...CHANGE,
    id: 'updateMember',
    summary: "Change a member's role or name",
    body: 'json',
    errors: [...REFUSALS],
  })
  async update(
    @CurrentPrincipal() caller: Principal,
    @Param('id') id: string,
    @Body() request: UpdateMemberRequest,
  ): Promise<MemberView> {
    const by = await this.managerOf(caller, id);
    if (request.role)
      await this.attempts.take('role', by.merchantId).catch(ifUnavailable(undefined));
    return this.change(by, id, (member, team) => rules.changeMember(team, member, by, request));
  }

  @Delete('members/:id')
  @Operation({
    ...CHANGE,
    id: 'removeMember',
    summary: 'Remove a member or withdraw an invitation, at once',
    description: 'The API keys that the member made go on working.',
    whileSuspended: true,
    errors: [...REFUSALS],
  })
  async remove(
    @CurrentPrincipal() caller: Principal,
    @Param('id') id: string,
  ): Promise<MemberView> {
    const by = await this.managerOf(caller, id);
    let removed: Member | undefined;
    await this.teams.change(by.merchantId, (team, now) => {
      removed = rules.memberOf(team, id);
      return rules.removeMember(team, removed, by, now);
    });
    return presentMember(existing(removed), this.clock.now(), 'removed');
  }

  @Delete('members/:id/totp')
  @Operation({
    ...CHANGE,
    id: 'resetMemberTotp',
    summary: "Turn off another member's second factor, and end their sessions",
    whileSuspended: true,
    errors: [...REFUSALS],
  })
  async resetTotp(
    @CurrentPrincipal() caller: Principal,
    @Param('id') id: string,
  ): Promise<MemberView> {
    const by = await this.managerOf(caller, id);
    return this.change(by, id, (member, team) => rules.resetTotp(team, member, by));
  }

  @Get('admin/merchants/:id/members')
  @Operation({
    id: 'listMerchantMembers',
    summary: "List a merchant's members",
    access: 'admin',
    resource: 'merchants',
    returns: listOf(MemberView),
    errors: ['not_found'],
  })
  async listOfMerchant(
    @Param('id') merchantId: string,
    @Query() query: PageQuery,
  ): Promise<ListView<MemberView>> {
    const { members } = await this.teams.get(merchantId);
    return paginate(pageOf(members, query), query, (one) => presentMember(one, this.clock.now()));
  }

  @Delete('admin/merchants/:id/members/:member_id/totp')
  @Operation({
    id: 'resetMerchantMemberTotp',
    summary: "Turn off a member's second factor, and end their sessions",
    access: 'admin',
    resource: 'credentials',
    returns: MemberView,
    errors: ['not_found'],
  })
  resetTotpAsOperator(
    @Param('id') merchantId: string,
    @Param('member_id') id: string,
  ): Promise<MemberView> {
    const by = { merchantId, permissions: [ALL_PERMISSIONS] };
    return this.change(by, id, (member, team) => rules.resetTotp(team, member, by));
  }

  private async change(
    { merchantId }: MerchantManager,
    id: string,
    decide: (member: Member, team: Team) => TeamEvent[],
  ): Promise<MemberView> {
    const { team } = await this.teams.change(merchantId, (before) =>
      decide(rules.memberOf(before, id), before),
    );
    return presentMember(rules.memberOf(team, id), this.clock.now());
  }

  /** A member works in live mode and from anywhere, so only a key that does too may manage them. */
  private async managerOf(caller: Principal, targetId?: string): Promise<MerchantManager> {
    const { merchantId, livemode } = existing(caller.scope);
    const manager = { merchantId, permissions: existing(caller.permissions) };
    if (!caller.keyId) return { ...manager, memberId: caller.actor.slice('member:'.length) };
    if (targetId !== undefined) rules.memberOf(await this.teams.get(merchantId), targetId);
    if (!livemode) {
      throw new Refusal('live_mode_only', 'Members work in both modes, so this needs a live key.');
    }
    const key = keyOf(await this.merchants.get(merchantId), livemode, caller.keyId);
    if (key.ipAllowlist.length === 0) return manager;
    const message = 'Members sign in from anywhere, so this needs a key with no ip_whitelist.';
    throw new Refusal('insufficient_permissions', message);
  }
}
