import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Query } from '../api/client.js';
import { LIVE_MS } from '../api/hooks.js';
import { PagedTable } from '../ui/table.js';
import { TERMS } from '../ui/terms.js';
import { Badge, Time } from '../ui/values.js';
import { kindName, type MailRow, recipientOf, statusNote } from './mail-words.js';
import { Resend } from './resend.js';
import { WORDS } from './wording.js';

export function MailTable({ query, empty }: { query: Query; empty: ReactNode }): ReactNode {
  return (
    <PagedTable<MailRow>
      path="/mail"
      query={query}
      everyMs={LIVE_MS}
      empty={empty}
      columns={{
        [WORDS.title]: (mail) => <Link href={`/mail/${mail.id}`}>{kindName(mail)}</Link>,
        [TERMS.to]: (mail) => <bdi>{recipientOf(mail)}</bdi>,
        [TERMS.status]: (mail) => (
          <span>
            <Badge status={mail.status} of="message" />
            <small className="line">{statusNote(mail)}</small>
          </span>
        ),
        [TERMS.created]: ({ created_at }) => <Time at={created_at} />,
        Actions: (mail) => <Resend mail={mail} look="small" />,
      }}
    />
  );
}
