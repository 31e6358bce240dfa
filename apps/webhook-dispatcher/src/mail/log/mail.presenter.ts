import { Injectable } from '@nestjs/common';
import type { BuyerKey } from '#libs/domain/buyers';
import { existing, inSeconds, type Scope } from '#libs/kernel';
import { grants } from '#libs/permissions';
import type { Principal } from '#libs/runtime/http';
import type { Call } from '../../calls/call.decider.js';
import { excerptOf, isResendDue, presentAttempt } from '../../logs/attempt.presenter.js';
import type { AttemptResult, CallHistory } from '../../logs/call-history.js';
import { MailComposer, type OpenedMail } from '../mail-composer.js';
import { MailSender } from '../mail-sender.js';
import { mailStatus, resendRefusal } from '../mail.decider.js';
import type { MailContentView, MailDetailView, MailResultView } from './mail.dto.js';

@Injectable()
export class MailPresenter {
  constructor(
    private readonly composer: MailComposer,
    private readonly sender: MailSender,
  ) {}

  /** It has the text and the HTML only for a reader who may see them. */
  async present(call: Call, reader?: Principal): Promise<MailContentView> {
    return this.view(call, await this.composer.open(call), reader);
  }

  async detail(
    { call, attempts, resends }: CallHistory,
    reader: Principal,
  ): Promise<MailDetailView> {
    const opened = await this.composer.open(call);
    return Object.assign(await this.view(call, opened, reader), {
      attempt_log: attempts.map((attempt) => presentResult(attempt, call, opened.key)),
      resends: resends.map((resend) => {
        const result = resend.result && presentResult(resend.result, call, opened.key);
        const status = result?.status ?? (isResendDue(call, resend) ? 'pending' : 'skipped');
        return { status, requested_at: resend.requestedAt, result };
      }),
    });
  }

  private async view(
    call: Call,
    { body }: OpenedMail,
    reader?: Principal,
  ): Promise<MailContentView> {
    const mail = body && (await this.composer.render(call, body));
    const content = reader && mayRead(reader, call) ? mail : undefined;
    const status = mailStatus(call);
    return {
      id: call.callId,
      kind: existing(call.mailKind),
      status,
      reason: call.status === 'cancelled' ? call.cancelReason : undefined,
      to: mail && mail.to !== '' ? mail.to : null,
      subject: mail?.subject ?? null,
      text: content?.text,
      html: content?.html,
      service_id: call.serviceId === '' ? undefined : call.serviceId,
      payment_intent_id: call.paymentIntentId,
      subscription_id: call.subscriptionId,
      attempts: call.attempts,
      last_attempt_at: call.last?.attemptedAt,
      last_error: call.last?.error,
      next_retry_at: status === 'retrying' ? inSeconds(existing(call.nextAttemptAt)) : undefined,
      resending: Boolean(call.resendsDue?.length),
      can_resend: !resendRefusal(call, { body, hasServer: this.sender.hasServer }),
      livemode: call.livemode,
      created_at: inSeconds(call.queuedAt),
    };
  }
}

/**
 * The link holds the payment's client secret. That of a live `purchases` mail proves that its holder
 * owns the address, which no key does.
 */
function mayRead(
  { permissions }: Principal,
  { livemode, mailKind, subscriptionId }: Call,
): boolean {
  if (livemode && mailKind === 'purchases') return false;
  const needed = ['deliveries:write', ...(subscriptionId ? ['subscriptions:write'] : [])];
  return !permissions || needed.every((one) => grants(permissions, one));
}

function presentResult(result: AttemptResult, owner: Scope, key: BuyerKey): MailResultView {
  return Object.assign(presentAttempt(result), {
    status: result.error === undefined ? 'sent' : 'failed',
    smtp_code: result.statusCode ?? null,
    smtp_response: excerptOf(result, owner, key),
  });
}
