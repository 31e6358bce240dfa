import type { ReactNode } from 'react';
import { Card } from '../ui/page.js';
import { Empty } from '../ui/states.js';
import { MailTable } from './mail-table.js';
import { WORDS } from './wording.js';

/** The card of one payment's mail. */
export function SaleMail({ paymentId }: { paymentId: string }): ReactNode {
  return (
    <Card title={WORDS.title}>
      <MailTable
        query={{ payment_intent_id: paymentId }}
        empty={<Empty title={WORDS.none}>{WORDS.liveHint}</Empty>}
      />
    </Card>
  );
}
