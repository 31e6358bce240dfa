import { addAbortListener } from 'node:events';
import { domainToASCII } from 'node:url';
import { Injectable } from '@nestjs/common';
import { createTransport, type Transporter } from 'nodemailer';
import { sealedAs } from '#libs/contracts';
import { Clock, existing, MINUTE_MS, OperatorError, SECOND_MS } from '#libs/kernel';
import type { Sealer } from '#libs/runtime/secrets';
import { Settings, type SmtpServer } from '#libs/runtime/settings';
import { inSpan, markFailed, SpanKind } from '#libs/runtime/telemetry';
import type { Call, Outcome } from '../calls/call.decider.js';
import { failureOf, type SmtpError } from './smtp-failure.js';
import type { RenderedMail } from './templates/render.js';

const CONNECT_TIMEOUT_MS = 10 * SECOND_MS;
const ANSWER_TIMEOUT_MS = 30 * SECOND_MS;
const ATTEMPT_TIMEOUT_MS = MINUTE_MS;
/** How long an attempt may go on at shutdown. Breaking it off may mean sending the mail twice. */
const STOP_GRACE_MS = 5 * SECOND_MS;
const MAX_EXCERPT_LENGTH = 512;
const ACCEPTED = 250;

export interface MailAttempt {
  outcome: Outcome;
  /** What went wrong with the connection, for the operator's log. */
  cause?: string;
}

/** Makes one attempt to hand a mail to the operator's SMTP server. */
@Injectable()
export class MailSender {
  /** Undefined if the operator has set no server. */
  readonly from: string | undefined;
  private readonly transport: Transporter | undefined;

  constructor(
    { mail }: Settings,
    private readonly clock: Clock,
  ) {
    if (mail && !mail.sender) {
      throw new OperatorError(
        'ITPAY_SMTP_URL: required by webhook-dispatcher, because ITPAY_MAIL_ENABLED is true',
      );
    }
    this.from = mail?.sender?.from;
    this.transport = mail?.sender && transportTo(mail.sender.server, domainOf(mail.sender.from));
  }

  get hasServer(): boolean {
    return this.transport !== undefined;
  }

  /** Rejects if `stop` ended the attempt, which then does not count. */
  send(call: Call, mail: RenderedMail, key: Sealer, stop: AbortSignal): Promise<MailAttempt> {
    const attributes = { 'itpay.call_id': call.callId };
    const seal = (answer: string | undefined): string | undefined =>
      answer && key.seal(excerptOf(answer), sealedAs('call-response', call));
    return inSpan(
      { name: `call ${call.eventType}`, kind: SpanKind.CLIENT, attributes },
      async (span) => {
        const startedAt = performance.now();
        const elapsed = (): number => Math.round(performance.now() - startedAt);
        try {
          const sealedExcerpt = seal(await this.submit(call, mail, stop));
          return {
            outcome: {
              succeeded: true,
              statusCode: ACCEPTED,
              sealedExcerpt,
              durationMs: elapsed(),
            },
          };
        } catch (thrown) {
          stop.throwIfAborted();
          const { responseCode: statusCode } = thrown as SmtpError;
          const { error, isFinal, answer, cause } = failureOf(thrown as SmtpError);
          markFailed(span, String(statusCode ?? 'no answer'));
          const details = { statusCode, sealedExcerpt: seal(answer), durationMs: elapsed() };
          const final = isFinal ? {} : undefined;
          return { outcome: { succeeded: false, error, final, ...details }, cause };
        }
      },
    );
  }

  private async submit(
    call: Call,
    mail: RenderedMail,
    stop: AbortSignal,
  ): Promise<string | undefined> {
    const from = existing(this.from);
    const limit = new AbortController();
    const abortIn = (ms: number): NodeJS.Timeout => setTimeout(() => limit.abort(), ms).unref();
    using limits = new DisposableStack();
    limits.use(abortIn(ATTEMPT_TIMEOUT_MS));
    limits.use(addAbortListener(stop, () => abortIn(STOP_GRACE_MS)));
    // Addresses are given as objects, since nodemailer reads a text as a list of them.
    const { response } = await existing(this.transport).sendMail({
      from: { name: mail.fromName, address: from },
      to: { name: '', address: mail.to },
      replyTo: mail.replyTo && { name: mail.fromName, address: mail.replyTo },
      subject: mail.subject,
      text: mail.text,
      html: mail.html,
      date: new Date(this.clock.now()),
      messageId: messageIdOf(call, domainOf(from)),
      headers: { 'Auto-Submitted': 'auto-generated', 'Content-Language': mail.language },
      signal: limit.signal,
    });
    return response;
  }
}

export function transportTo(
  { host, port, implicitTls, login }: SmtpServer,
  name: string,
): Transporter {
  return createTransport({
    host,
    port,
    name,
    secure: implicitTls,
    // A server that offers no STARTTLS then gets no password.
    requireTLS: login !== undefined,
    auth: login && { user: login.user, pass: login.password },
    dnsTimeout: CONNECT_TIMEOUT_MS,
    connectionTimeout: CONNECT_TIMEOUT_MS,
    greetingTimeout: ANSWER_TIMEOUT_MS,
    socketTimeout: ANSWER_TIMEOUT_MS,
    disableFileAccess: true,
    disableUrlAccess: true,
  });
}

/** The same at every retry. A resend has its own, since mailboxes hide a mail whose id they know. */
function messageIdOf({ callId, resendsDue, replayIds = [] }: Call, domain: string): string {
  return `<${callId}${resendsDue?.length ? `.${replayIds.length}` : ''}@${domain}>`;
}

export function domainOf(address: string): string {
  return domainToASCII(address.slice(address.lastIndexOf('@') + 1));
}

/** A spam filter may quote the mail's link, and the answer is shown to keys that may not see that. */
function excerptOf(answer: string): string {
  const withoutLinks = answer.replace(/https?:\/\/\S+/gi, '[link]');
  return withoutLinks.slice(0, MAX_EXCERPT_LENGTH).toWellFormed();
}
