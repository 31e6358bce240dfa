import { Injectable } from '@nestjs/common';
import { isMemberMail } from '#libs/contracts';
import {
  belongsTo,
  Clock,
  existing,
  isId,
  newId,
  notFound,
  type Scope,
  scopeKey,
} from '#libs/kernel';
import {
  type Created,
  Idempotency,
  Journal,
  type Page,
  type StreamReader,
} from '#libs/runtime/event-sourcing';
import type { Call } from '../../calls/call.decider.js';
import { Calls } from '../../calls/calls.js';
import { CALL_HISTORY_FOLD, type CallHistory } from '../../logs/call-history.js';
import { MailComposer } from '../mail-composer.js';
import { MailSender } from '../mail-sender.js';
import { resendMail } from '../mail.decider.js';
import { mailIndex } from './mail-indexes.js';
import type { MailQuery } from './mail.dto.js';

/** What became of the mail to a merchant's buyers. */
@Injectable()
export class MailLog {
  private readonly histories: StreamReader<CallHistory>;

  constructor(
    journal: Journal,
    private readonly idempotency: Idempotency,
    private readonly calls: Calls,
    private readonly composer: MailComposer,
    private readonly sender: MailSender,
    private readonly clock: Clock,
  ) {
    this.histories = journal.reader(CALL_HISTORY_FOLD);
  }

  page(owner: Scope, query: MailQuery): Promise<Page<Call>> {
    const { offset, limit, status } = query;
    const about = {
      paymentIntentId: query.payment_intent_id,
      subscriptionId: query.subscription_id,
    };
    return this.calls.list.page(mailIndex(owner, { status, ...about }), { offset, limit });
  }

  async get(owner: Scope, id: string): Promise<CallHistory> {
    const history = isId('mail', id) ? await this.histories.load(id) : undefined;
    if (history && belongsTo(history.call, owner) && !isMemberMail({ kind: history.call.mailKind }))
      return history;
    throw notFound('mail', id);
  }

  resend(owner: Scope, id: string, key: string | undefined): Promise<Created<Call>> {
    return this.idempotency.create({
      owner: scopeKey(owner),
      operation: 'resendMail',
      key,
      request: { id },
      repository: this.calls.repository,
      describe: ({ callId }) => ({ id: callId }),
      plan: async () => {
        const { body } = await this.composer.open((await this.get(owner, id)).call);
        const circumstances = { body, hasServer: this.sender.hasServer };
        const resendId = newId('req');
        return {
          id,
          decide: (call) => resendMail(existing(call), resendId, circumstances, this.clock.now()),
        };
      },
    });
  }
}
