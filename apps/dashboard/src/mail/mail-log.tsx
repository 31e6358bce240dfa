import type { ReactNode } from 'react';
import { useAccount } from '../api/hooks.js';
import { inWords, useFilter } from '../ui/fields.js';
import { Card, Page } from '../ui/page.js';
import { Empty } from '../ui/states.js';
import { TERMS } from '../ui/terms.js';
import { MailTable } from './mail-table.js';
import { NoServerNotice } from './no-server-notice.js';
import { WORDS } from './wording.js';

const STATUSES = inWords(
  ['pending', 'retrying', 'sent', 'failed', 'skipped', 'cancelled'],
  'message',
);

export function MailLog(): ReactNode {
  const { mode } = useAccount();
  const [status, filter] = useFilter('status', TERMS.anyStatus, STATUSES);
  const empty = status ? (
    <Empty title={WORDS.noneWithStatus} />
  ) : (
    <Empty title={WORDS.noneYet}>{mode === 'test' ? WORDS.testHint : WORDS.liveHint}</Empty>
  );
  return (
    <Page title={WORDS.title} actions={filter}>
      <NoServerNotice />
      <Card>
        <MailTable query={{ status }} empty={empty} />
      </Card>
    </Page>
  );
}
