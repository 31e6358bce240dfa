import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Schemas } from '#libs/sdk/api-types';
import { LIVE_MS, useAccount, useRead } from '../api/hooks.js';
import { ActionButton, FormButton } from '../ui/actions.js';
import { AttemptTable } from '../ui/attempts.js';
import { Card, Page } from '../ui/page.js';
import { Empty, Loaded, Notice } from '../ui/states.js';
import { Badge, Json, Time } from '../ui/values.js';
import { BreakerNotice } from './endpoint-notices.js';
import { eventName } from './webhook-log.js';

interface CallProps {
  call: Schemas['WebhookCallView'];
  /** The event went to no other endpoint. */
  isAlone: boolean;
}

export function WebhookEvent({ id }: { id: string }): ReactNode {
  const query = useRead<Schemas['WebhookEventView']>(`/webhooks/${id}`, undefined, LIVE_MS);
  return (
    <Page title={eventName(query.data?.type ?? 'Webhook')} back={['/webhooks', 'Webhooks']}>
      <Loaded query={query}>
        {({ calls, ...event }) => (
          <>
            {calls.map((call) => (
              <Call
                key={call.endpoint_id ?? call.service_id}
                call={call}
                isAlone={calls.length === 1}
              />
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

/** Each call has its own, so that an endpoint which has the event is not sent it by the way. */
function Replay({ call, isAlone }: CallProps): ReactNode {
  const { api } = useAccount();
  const { event_id, endpoint_id, service_id, status, resends } = call;
  const replay = (key?: string): Promise<unknown> =>
    api.send(
      'POST',
      `/webhooks/${event_id}/replay`,
      { endpoint_id: endpoint_id ?? service_id },
      key,
    );
  if (status === 'cancelled' || status === 'paused') return null;
  if (status === 'succeeded' && !isAlone) {
    return (
      <FormButton
        label="Send again"
        title="Send this event again?"
        submit={({ key }) => replay(key)}
      >
        <p>{call.endpoint} has it already.</p>
      </FormButton>
    );
  }
  if (resends.some((resend) => resend.status === 'pending')) return null;
  return (
    <ActionButton look="primary" run={() => replay()}>
      Replay
    </ActionButton>
  );
}

function Call({ call, isAlone }: CallProps): ReactNode {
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
          <Replay call={call} isAlone={isAlone} />
        </>
      }
    >
      {call.status === 'paused' ? (
        <Notice>
          This endpoint is paused. It gets the event when you{' '}
          <Link href="/webhooks">resume it</Link>.
        </Notice>
      ) : (
        call.breaker && (
          <BreakerNotice name="This endpoint" breaker={call.breaker}>
            Replay tries it now.
          </BreakerNotice>
        )
      )}
      {call.attempt_log.length + call.resends.length === 0 ? (
        <Empty title="No attempt yet" />
      ) : (
        <AttemptTable
          of={call}
          resendName="Replay"
          answerOf={({ status_code, error, response_excerpt }) => [
            status_code === null ? error : `HTTP ${status_code}`,
            response_excerpt,
          ]}
        />
      )}
    </Card>
  );
}
