import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { LIVE_MS } from '../api/hooks.js';
import { Empty } from '../ui/states.js';
import { PagedTable } from '../ui/table.js';
import type { Status } from '../ui/statuses.js';
import { Badge, Json, sizeText, Time, words } from '../ui/values.js';

const ACTORS: Record<string, string> = {
  key: 'API key',
  session: 'Dashboard',
  payer: 'Payer',
  anonymous: 'Holder of the link',
  service: 'Gateway',
};

export function Timeline({ id }: { id: string }): ReactNode {
  return (
    <PagedTable<Schemas['StoredEventView']>
      path={`/deliveries/${id}/events`}
      limit={50}
      everyMs={LIVE_MS}
      empty={null}
      columns={{
        Event: ({ type, data, hash }) => (
          <details>
            <summary>
              {words(type)}
              {typeof data.eventType === 'string' && <small> {data.eventType}</small>}
            </summary>
            <Json of={{ ...data, hash }} />
          </details>
        ),
        By: ({ actor }) => <span title={actor}>{ACTORS[actor.split(':')[0] ?? ''] ?? actor}</span>,
        Time: ({ created_at }) => <Time at={created_at} />,
      }}
    />
  );
}

export function AccessLog({ id }: { id: string }): ReactNode {
  return (
    <PagedTable<Schemas['AccessLogEntryView']>
      path={`/deliveries/${id}/access-logs`}
      everyMs={5 * LIVE_MS}
      empty={<Empty title="Nobody has opened the link">Requests are kept for 90 days.</Empty>}
      columns={{
        Outcome: ({ outcome }) => <Badge status={outcome as Status} />,
        Sent: ({ bytes_served }) => sizeText(bytes_served),
        From: ({ ip_address, user_agent }) => (
          <span>
            {ip_address}
            <small className="line">{user_agent}</small>
          </span>
        ),
        Time: ({ timestamp }) => <Time at={timestamp} />,
      }}
    />
  );
}
