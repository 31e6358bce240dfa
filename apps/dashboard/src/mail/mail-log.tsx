import type { ReactNode } from 'react';
import { useAccount } from '../api/hooks.js';
import { inWords, useFilter } from '../ui/fields.js';
import { Card, Page } from '../ui/page.js';
import { Empty } from '../ui/states.js';
import { MailTable } from './mail-table.js';
import { NoServerNotice } from './no-server-notice.js';

const STATUSES = inWords(['pending', 'retrying', 'sent', 'failed', 'skipped', 'cancelled']);

export function MailLog(): ReactNode {
  const { mode } = useAccount();
  const [status, filter] = useFilter('status', 'Any status', STATUSES);
  const empty = status ? (
    <Empty title="No mail has this status" />
  ) : (
    <Empty title="No mail yet">
      {mode === 'test'
        ? 'Pay a test payment with an e-mail address, and read its receipt here.'
        : 'A buyer who gives an address gets a receipt on paying.'}
    </Empty>
  );
  return (
    <Page title="Mail" actions={filter}>
      <NoServerNotice />
      <Card>
        <MailTable query={{ status }} empty={empty} />
      </Card>
    </Page>
  );
}
