import { Body, Controller, Param, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Clock } from '#libs/kernel';
import { CurrentPrincipal, Operation, type Principal } from '#libs/runtime/http';
import { Merchants } from '../merchants/merchants.js';
import { presentMember } from './member.dto.js';
import { SignInLinks } from './sign-in-links.js';
import {
  LinkRequest,
  OpenedLinkView,
  PasswordResetRequest,
  PasswordResetView,
  SignInLinkView,
} from './sign-in.dto.js';

const OPERATOR_LINK = {
  description:
    "It works for a day, and replaces the member's earlier links. It does not replace a second factor.",
  access: 'admin',
  resource: 'credentials',
  returns: SignInLinkView,
} as const;

@ApiTags('Dashboard')
@Controller('v1')
export class SignInLinksController {
  constructor(
    private readonly links: SignInLinks,
    private readonly merchants: Merchants,
    private readonly clock: Clock,
  ) {}

  @Post('admin/merchants/:id/sign-in-link')
  @Operation({
    ...OPERATOR_LINK,
    id: 'issueSignInLink',
    summary: "Make a link that sets the password of the merchant's longest-standing owner",
    errors: ['not_found'],
  })
  issue(@Param('id') id: string): Promise<SignInLinkView> {
    return this.links.issue(id);
  }

  @Post('admin/merchants/:id/members/:member_id/sign-in-link')
  @Operation({
    ...OPERATOR_LINK,
    id: 'issueMemberSignInLink',
    summary: "Make a link that sets a member's password",
    errors: ['not_found'],
  })
  issueFor(@Param('id') id: string, @Param('member_id') memberId: string): Promise<SignInLinkView> {
    return this.links.issue(id, memberId);
  }

  @Post('dashboard/password-reset')
  @Operation({
    id: 'requestPasswordReset',
    summary: 'Ask for a mail with a link that sets a new password',
    description: 'The reply is the same whether or not the address has an account.',
    access: 'public',
    body: 'json',
    accepts: true,
    returns: PasswordResetView,
  })
  async requestReset(
    @CurrentPrincipal() { ip }: Principal,
    @Body() { email }: PasswordResetRequest,
  ): Promise<PasswordResetView> {
    return { mail_enabled: await this.links.requestReset(email, ip) };
  }

  @Post('dashboard/link')
  @Operation({
    id: 'openSignInLink',
    summary: 'See whom a sign-in link is for, without using it',
    access: 'public',
    body: 'json',
    returns: OpenedLinkView,
    errors: ['invalid_link'],
  })
  async open(
    @CurrentPrincipal() { ip }: Principal,
    @Body() { token }: LinkRequest,
  ): Promise<OpenedLinkView> {
    const { merchantId, member, link } = await this.links.open(token, ip);
    return {
      purpose: link.purpose,
      merchant_name: (await this.merchants.get(merchantId)).name,
      member: presentMember(member, this.clock.now()),
    };
  }
}
