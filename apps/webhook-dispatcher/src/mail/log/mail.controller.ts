import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Refusal, type Scope } from '#libs/kernel';
import { ActionRecorder } from '#libs/runtime/event-sourcing';
import {
  Caller,
  CurrentPrincipal,
  Idempotent,
  type IdempotentRequest,
  listOf,
  type ListView,
  Operation,
  paginateAsync,
  type Principal,
} from '#libs/runtime/http';
import { MailSender } from '../mail-sender.js';
import { MAX_MAIL_RESENDS } from '../mail.decider.js';
import { MailLog } from './mail-log.js';
import {
  MailContentView,
  MailDetailView,
  MailQuery,
  MailSettingsView,
  MailView,
  ResendMailRequest,
} from './mail.dto.js';
import { MailPresenter } from './mail.presenter.js';

/** A key that reads payments sees their buyers' addresses already. */
const MAIL = { access: 'merchant', resource: 'payment_intents' } as const;

@ApiTags('Mail')
@Controller('v1')
export class MailController {
  constructor(
    private readonly log: MailLog,
    private readonly presenter: MailPresenter,
    private readonly sender: MailSender,
    private readonly actions: ActionRecorder,
  ) {}

  @Get('mail')
  @Operation({
    ...MAIL,
    id: 'listMail',
    summary: 'List the mail to your buyers, newest first',
    returns: listOf(MailView),
  })
  async list(@Caller() owner: Scope, @Query() query: MailQuery): Promise<ListView<MailView>> {
    const page = await this.log.page(owner, query);
    return paginateAsync(page, query, (call) => this.presenter.present(call));
  }

  @Get('mail/settings')
  @Operation({
    ...MAIL,
    id: 'getMailSettings',
    summary: 'Learn whether this gateway sends mail',
    returns: MailSettingsView,
  })
  settings(): MailSettingsView {
    return { enabled: this.sender.hasServer, from: this.sender.from ?? null };
  }

  @Get('mail/:id')
  @Operation({
    ...MAIL,
    id: 'getMail',
    summary: 'Read a mail, with its attempts and resends',
    returns: MailDetailView,
    errors: ['not_found'],
  })
  async get(
    @Caller() owner: Scope,
    @CurrentPrincipal() reader: Principal,
    @Param('id') id: string,
  ): Promise<MailDetailView> {
    return this.presenter.detail(await this.log.get(owner, id), reader);
  }

  @Post('mail/:id/resend')
  @Operation({
    ...MAIL,
    id: 'resendMail',
    summary: 'Resend a mail',
    description: `One attempt at once, to the same address. A mail can be resent ${MAX_MAIL_RESENDS} times.`,
    whileSuspended: true,
    body: 'json',
    creates: true,
    returns: MailView,
    errors: ['not_found', 'invalid_state', 'limit_reached'],
  })
  async resend(
    @Caller() owner: Scope,
    @Param('id') id: string,
    @Body() _: ResendMailRequest,
    @Idempotent() repeat: IdempotentRequest,
  ): Promise<MailView> {
    const resent = await this.log.resend(owner, id, repeat.key);
    if (!resent.replayed) await this.actions.record('mail.resent', { ...owner, objectId: id });
    return this.presenter.present(repeat.answer(resent));
  }

  @Get('sandbox/mail')
  @Operation({
    ...MAIL,
    id: 'listSandboxMail',
    summary: 'Read the mail of test mode, newest first',
    description: 'It is never sent.',
    returns: listOf(MailContentView),
    errors: ['test_mode_only'],
  })
  async sandbox(
    @Caller() owner: Scope,
    @CurrentPrincipal() reader: Principal,
    @Query() query: MailQuery,
  ): Promise<ListView<MailContentView>> {
    if (owner.livemode) throw new Refusal('test_mode_only', 'The sandbox takes test keys only.');
    const page = await this.log.page(owner, query);
    return paginateAsync(page, query, (call) => this.presenter.present(call, reader));
  }
}
