import { Injectable } from '@nestjs/common';
import type { EventOf, MerchantProblemKind } from '#libs/contracts';
import { MerchantDirectory, requestMerchantMail } from '#libs/domain/directory';
import { existing, Refusal } from '#libs/kernel';
import { Keyring } from '#libs/runtime/secrets';
import { sendsMail, Settings, Site } from '#libs/runtime/settings';
import type { ListedProblem } from './sources/problem-source.js';

const DASHBOARD_PAGES: Record<MerchantProblemKind, string> = {
  dropped_webhook: 'webhooks',
  failing_webhook: 'webhooks',
  failed_delivery: 'deliveries?status=failed',
  damaged_goods: 'goods',
  damaged_pool: 'pools',
  unmatched_bill: 'reconciliation',
};

@Injectable()
export class HandOverMail {
  constructor(
    private readonly merchants: MerchantDirectory,
    private readonly keyring: Keyring,
    private readonly site: Site,
    private readonly settings: Settings,
  ) {}

  /** One mail for each mode. The problems are one merchant's, and of a kind that it can mend. */
  async request(problems: ListedProblem[]): Promise<EventOf<'MailRequested'>[]> {
    const merchantId = existing(problems[0]?.merchantId);
    if (!(await this.merchants.addressOf(merchantId))) {
      throw cannotMail('This merchant has no e-mail address.');
    }
    if (!sendsMail(this.settings, { livemode: problems.some(({ livemode }) => livemode) })) {
      throw cannotMail('This gateway has no SMTP server.');
    }
    return [...Map.groupBy(problems, ({ livemode }) => livemode === true)].map(
      ([livemode, own]) => {
        const { kind, subject, objectId } = existing(own[0]);
        const problem = kind as MerchantProblemKind;
        // A blob's key means nothing to the merchant, who knows the file by its name.
        const example = problem === 'damaged_goods' ? (subject ?? objectId) : objectId;
        const url = `${this.site.url}/dashboard/${DASHBOARD_PAGES[problem]}`;
        const facts = { kind: 'hand_over', url, problem, count: own.length, example } as const;
        return requestMerchantMail(this.keyring, { merchantId, livemode }, facts);
      },
    );
  }
}

function cannotMail(cause: string): Refusal {
  return new Refusal('invalid_state', `${cause} Tell the merchant yourself, and then dismiss it.`);
}
