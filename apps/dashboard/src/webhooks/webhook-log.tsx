import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Schemas } from '#libs/sdk/api-types';
import type { Query } from '../api/client.js';
import { LIVE_MS } from '../api/hooks.js';
import { PagedTable } from '../ui/table.js';
import { Badge, Time } from '../ui/values.js';

export function eventName(type: string): string {
  return type === 'webhook.test' ? 'Test event' : type;
}

/** A row for each event and endpoint. */
export function WebhookLog({ query, empty }: { query: Query; empty: ReactNode }): ReactNode {
  return (
    <PagedTable<Schemas['WebhookLogView']>
      path="/webhooks/logs"
      query={query}
      everyMs={LIVE_MS}
      keyOf={({ event_id, endpoint_id, service_id }) =>
        `${event_id} ${endpoint_id ?? service_id ?? ''}`
      }
      empty={empty}
      columns={{
        Event: ({ event_id, type, endpoint }) => (
          <span>
            <Link href={`/webhooks/${event_id}`}>{eventName(type)}</Link>
            <small className="line">{endpoint}</small>
          </span>
        ),
        Status: (call) => <Badge status={call.status} />,
        HTTP: ({ last_status_code }) => last_status_code ?? '–',
        Attempts: ({ attempts }) => attempts,
        Created: ({ created_at }) => <Time at={created_at} />,
      }}
    />
  );
}
