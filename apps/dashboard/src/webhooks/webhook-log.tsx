import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Schemas } from '#libs/sdk/api-types';
import type { Query } from '../api/client.js';
import { LIVE_MS } from '../api/hooks.js';
import { LANGUAGE } from '../ui/language.js';
import { PagedTable } from '../ui/table.js';
import { TERMS } from '../ui/terms.js';
import { Badge, Time } from '../ui/values.js';
import { eventName } from './event-wording.js';
import { WORDS } from './wording.js';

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
        [WORDS.event]: ({ event_id, type, endpoint }) => (
          <span>
            <Link href={`/webhooks/${event_id}`}>{eventName(type)}</Link>
            {LANGUAGE !== 'en' && <code className="line soft">{type}</code>}
            <small className="line">{endpoint}</small>
          </span>
        ),
        [TERMS.status]: (call) => <Badge status={call.status} of="message" />,
        HTTP: ({ last_status_code }) => last_status_code ?? '–',
        [WORDS.attempts]: ({ attempts }) => attempts,
        [TERMS.created]: ({ created_at }) => <Time at={created_at} />,
      }}
    />
  );
}
