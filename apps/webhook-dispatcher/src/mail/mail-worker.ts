import { Injectable } from '@nestjs/common';
import type { Counter, Histogram } from 'prom-client';
import { Clock, existing, Logger, SECOND_MS } from '#libs/kernel';
import type { JobOrigin } from '#libs/runtime/event-sourcing';
import { Settings } from '#libs/runtime/settings';
import { Metrics } from '#libs/runtime/telemetry';
import type { HandedCall } from '../calls/call-worker.js';
import { type Call, dueAt, recordAttempt, recordResend } from '../calls/call.decider.js';
import { Calls } from '../calls/calls.js';
import { MailComposer } from './mail-composer.js';
import { type MailAttempt, MailSender } from './mail-sender.js';
import { leaveUnsent, reasonNotToSend, UNSENT_REASONS } from './mail.decider.js';

/** Attempts the calls that are mail, on the same schedule as webhooks. */
@Injectable()
export class MailWorker {
  private readonly attempts: Counter<'outcome'>;
  private readonly unsent: Counter<'reason'>;
  private readonly durations: Histogram<never>;

  constructor(
    metrics: Metrics,
    private readonly calls: Calls,
    private readonly composer: MailComposer,
    private readonly sender: MailSender,
    private readonly settings: Settings,
    private readonly clock: Clock,
    private readonly logger: Logger,
  ) {
    this.attempts = metrics.counter(
      'mail_attempts_total',
      "Attempts to hand mail to the SMTP server; `refused` and `dropped` are a mail's last",
      { outcome: ['sent', 'failed', 'refused', 'dropped'] },
    );
    this.unsent = metrics.counter('mail_unsent_total', 'Mail that was skipped or cancelled', {
      reason: [...UNSENT_REASONS],
    });
    this.durations = metrics.histogram(
      'mail_attempt_duration_seconds',
      'How long the SMTP server takes to accept or refuse a mail',
      {},
    );
  }

  async attemptIfDue(
    id: string,
    stop: AbortSignal,
    { handed }: JobOrigin<HandedCall>,
  ): Promise<number | undefined> {
    const call = handed?.call ?? existing(await this.calls.find(id));
    if (this.clock.now() < (dueAt(call) ?? Infinity)) return dueAt(call);
    const { body, key } = await this.composer.open(call, handed?.event);
    const { hasServer } = this.sender;
    const reason = reasonNotToSend(call, { body, hasServer }, this.clock.now());
    if (reason) {
      const after = await this.calls.change(id, (latest, now) => leaveUnsent(latest, reason, now));
      this.unsent.inc({ reason });
      this.logger.info({ ...fieldsOf(call), reason }, 'mail not sent');
      return dueAt(after);
    }
    const mail = await this.composer.render(call, existing(body));
    return dueAt(await this.record(call, await this.sender.send(call, mail, key, stop)));
  }

  private async record(call: Call, { outcome, cause }: MailAttempt): Promise<Call> {
    const resendId = call.resendsDue?.[0]?.replayId;
    const after = await this.calls.change(call.callId, (latest, now) =>
      resendId
        ? recordResend(latest, resendId, outcome, now)
        : recordAttempt(latest, call.attempts + 1, outcome, this.settings.webhookRetryMs, now),
    );
    const fields = { ...fieldsOf(after), replay_id: resendId, status: outcome.statusCode };
    this.durations.observe(outcome.durationMs / SECOND_MS);
    if (outcome.succeeded) {
      this.attempts.inc({ outcome: 'sent' });
      this.logger.info(fields, 'mail sent');
    } else {
      const unanswered = after.status === 'dropped' && !resendId ? 'dropped' : 'failed';
      const failure = outcome.final ? 'refused' : unanswered;
      this.attempts.inc({ outcome: failure });
      const why = { error: outcome.error, cause, retry_at: after.nextAttemptAt };
      this.logger.warn({ ...fields, ...why }, `mail ${failure}`);
    }
    return after;
  }
}

function fieldsOf(call: Call): object {
  return {
    request_id: call.requestId,
    merchant_id: call.merchantId,
    mail_id: call.callId,
    kind: call.mailKind,
    attempt: call.attempts,
  };
}
