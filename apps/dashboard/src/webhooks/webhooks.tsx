import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Schemas } from '#libs/sdk/api-types';
import { LIVE_MS, useAccount } from '../api/hooks.js';
import { FormButton } from '../ui/actions.js';
import { Field, inWords, useFilter } from '../ui/fields.js';
import { Card, Page } from '../ui/page.js';
import { Empty } from '../ui/states.js';
import { PagedTable } from '../ui/table.js';
import { Badge, Time } from '../ui/values.js';
import { AddEndpoint, Endpoints } from './endpoints.js';
import { Secrets } from './secrets.js';

const STATUSES = inWords(['pending', 'retrying', 'succeeded', 'dropped', 'cancelled']);

export function Webhooks(): ReactNode {
  const [status, filter] = useFilter('status', 'Any status', STATUSES);
  return (
    <Page title="Webhooks" actions={<Secrets />}>
      <Card title="Endpoints" actions={<AddEndpoint />}>
        <Endpoints />
      </Card>
      <Card
        title="Log"
        actions={
          <>
            {filter}
            <ReplayFailed />
          </>
        }
      >
        <PagedTable<Schemas['WebhookLogView']>
          path="/webhooks/logs"
          query={{ status }}
          everyMs={LIVE_MS}
          keyOf={({ event_id, endpoint_id, service_id }) =>
            `${event_id} ${endpoint_id ?? service_id ?? ''}`
          }
          empty={
            <Empty title="No webhooks">
              Add an endpoint, or get test events on your own machine with <code>itpay listen</code>
              .
            </Empty>
          }
          columns={{
            Event: ({ event_id, type, endpoint }) => (
              <span>
                <Link href={`/webhooks/${event_id}`}>{type}</Link>
                <small className="line">{endpoint}</small>
              </span>
            ),
            Status: (call) => <Badge status={call.status} />,
            HTTP: ({ last_status_code }) => last_status_code ?? '–',
            Attempts: ({ attempts }) => attempts,
            Created: ({ created_at }) => <Time at={created_at} />,
          }}
        />
      </Card>
    </Page>
  );
}

function ReplayFailed(): ReactNode {
  const { api } = useAccount();
  return (
    <FormButton
      label="Replay failed"
      title="Replay the webhooks that failed"
      submit={({ text, key }) =>
        api.send<Schemas['WebhookReplayView']>(
          'POST',
          '/webhooks/replay',
          { since: new Date(`${text('since') ?? ''}T00:00`).toISOString(), status: 'failed' },
          key,
        )
      }
      then={({ count, next_since }) => (
        <p>
          {count} queued.
          {next_since && (
            <>
              {' '}
              There are more, from <Time at={next_since} /> on.
            </>
          )}
        </p>
      )}
    >
      <Field label="Since" name="since" type="date" required />
    </FormButton>
  );
}
