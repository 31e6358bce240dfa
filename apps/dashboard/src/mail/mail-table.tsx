import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Query } from '../api/client.js';
import { LIVE_MS } from '../api/hooks.js';
import { PagedTable } from '../ui/table.js';
import { Badge, Time } from '../ui/values.js';
import { kindName, type MailRow, recipientOf, statusNote } from './mail-words.js';
import { Resend } from './resend.js';

export function MailTable({ query, empty }: { query: Query; empty: ReactNode }): ReactNode {
  return (
    <PagedTable<MailRow>
      path="/mail"
      query={query}
      everyMs={LIVE_MS}
      empty={empty}
      columns={{
        Mail: (mail) => <Link href={`/mail/${mail.id}`}>{kindName(mail)}</Link>,
        To: (mail) => <bdi>{recipientOf(mail)}</bdi>,
        Status: (mail) => (
          <span>
            <Badge status={mail.status} />
            <small className="line">{statusNote(mail)}</small>
          </span>
        ),
        Created: ({ created_at }) => <Time at={created_at} />,
        Actions: (mail) => <Resend mail={mail} look="small" />,
      }}
    />
  );
}
