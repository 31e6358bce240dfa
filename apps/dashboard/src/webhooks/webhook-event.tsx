import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { LIVE_MS, useAccount, useRead } from '../api/hooks.js';
import { ActionButton } from '../ui/actions.js';
import { Card, Page } from '../ui/page.js';
import { Empty, Loaded } from '../ui/states.js';
import { Table } from '../ui/table.js';
import { Badge, Json, Time } from '../ui/values.js';

export function WebhookEvent({ id }: { id: string }): ReactNode {
  const { api } = useAccount();
  const query = useRead<Schemas['WebhookEventView']>(`/webhooks/${id}`, undefined, LIVE_MS);
  const replay = (
    <ActionButton look="primary" run={() => api.send('POST', `/webhooks/${id}/replay`)}>
      Replay
    </ActionButton>
  );
  return (
    <Page
      title={query.data?.type ?? 'Webhook'}
      back={['/webhooks', 'Webhooks']}
      actions={query.data && replay}
    >
      <Loaded query={query}>
        {({ calls, ...event }) => (
          <>
            {calls.map((call) => (
              <Call key={call.endpoint_id ?? call.service_id} call={call} />
            ))}
            <Card title="Event">
              <Json of={event} />
            </Card>
          </>
        )}
      </Loaded>
    </Page>
  );
}

function Call({ call }: { call: Schemas['WebhookCallView'] }): ReactNode {
  const tries = [
    ...call.attempt_log.map((result) => ({
      name: `Attempt ${result.attempt}`,
      status: result.status,
      at: result.attempted_at,
      result,
    })),
    ...call.resends.map(({ status, result, requested_at }) => ({
      name: 'Replay',
      status,
      at: result?.attempted_at ?? requested_at,
      result,
    })),
  ].sort((a, b) => a.at.localeCompare(b.at));
  const next = call.next_retry_at && (
    <span className="soft">
      Next attempt <Time at={call.next_retry_at} />
    </span>
  );
  return (
    <Card
      title={call.endpoint}
      actions={
        <>
          {next}
          <Badge status={call.status} />
        </>
      }
    >
      {tries.length === 0 ? (
        <Empty title="No attempt yet" />
      ) : (
        <Table
          rows={tries}
          columns={{
            Try: ({ name }) => name,
            Outcome: ({ status }) => <Badge status={status} />,
            Answer: ({ result }) =>
              result && (
                <span>
                  {result.status_code === null ? result.error : `HTTP ${result.status_code}`}
                  <small className="line">{result.response_excerpt}</small>
                </span>
              ),
            Took: ({ result }) => result && `${result.duration_ms} ms`,
            Time: ({ at }) => <Time at={at} />,
          }}
        />
      )}
    </Card>
  );
}
