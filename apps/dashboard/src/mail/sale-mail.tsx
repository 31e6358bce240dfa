import type { ReactNode } from 'react';
import { Card } from '../ui/page.js';
import { Empty } from '../ui/states.js';
import { MailTable } from './mail-table.js';

/** The card of one payment's mail. */
export function SaleMail({ paymentId }: { paymentId: string }): ReactNode {
  return (
    <Card title="Mail">
      <MailTable
        query={{ payment_intent_id: paymentId }}
        empty={
          <Empty title="No mail">A buyer who gives an address gets a receipt on paying.</Empty>
        }
      />
    </Card>
  );
}
