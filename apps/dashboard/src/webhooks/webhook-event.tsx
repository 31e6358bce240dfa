import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Schemas } from '#libs/sdk/api-types';
import { LIVE_MS, useAccount, useRead } from '../api/hooks.js';
import { ActionButton, FormButton } from '../ui/actions.js';
import { ApiText } from '../ui/api-text.js';
import { AttemptTable } from '../ui/attempts.js';
import { Card, Page } from '../ui/page.js';
import { Empty, Loaded, Notice } from '../ui/states.js';
import { Badge, Json, Time } from '../ui/values.js';
import { BreakerNotice } from './endpoint-notices.js';
import { eventName } from './event-wording.js';
import { WORDS } from './wording.js';

interface CallProps {
  call: Schemas['WebhookCallView'];
  /** The event went to no other endpoint. */
  isAlone: boolean;
}

export function WebhookEvent({ id }: { id: string }): ReactNode {
  const query = useRead<Schemas['WebhookEventView']>(`/webhooks/${id}`, undefined, LIVE_MS);
  return (
    <Page
      title={query.data ? eventName(query.data.type) : WORDS.webhook}
      back={['/webhooks', WORDS.title]}
    >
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
            <Card title={WORDS.event}>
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
        whileSuspended
        label={WORDS.sendAgain}
        title={WORDS.sendAgainTitle}
        submit={({ key }) => replay(key)}
      >
        <p>{WORDS.hasIt(call.endpoint)}</p>
      </FormButton>
    );
  }
  if (resends.some((resend) => resend.status === 'pending')) return null;
  return (
    <ActionButton whileSuspended look="primary" run={() => replay()}>
      {WORDS.replay}
    </ActionButton>
  );
}

function Call({ call, isAlone }: CallProps): ReactNode {
  const next = call.next_retry_at && (
    <span className="soft">{WORDS.nextAttempt(<Time at={call.next_retry_at} />)}</span>
  );
  return (
    <Card
      title={call.endpoint}
      actions={
        <>
          {next}
          <Badge status={call.status} of="message" />
          <Replay call={call} isAlone={isAlone} />
        </>
      }
    >
      {call.status === 'paused' ? (
        <Notice>
          {WORDS.isPaused((text) => (
            <Link href="/webhooks">{text}</Link>
          ))}
        </Notice>
      ) : (
        call.breaker && (
          <BreakerNotice name={WORDS.thisEndpoint} breaker={call.breaker}>
            {WORDS.replayTries}
          </BreakerNotice>
        )
      )}
      {call.attempt_log.length + call.resends.length === 0 ? (
        <Empty title={WORDS.noAttempt} />
      ) : (
        <AttemptTable
          of={call}
          resendName={WORDS.replay}
          answerOf={({ status_code, error, response_excerpt }) => [
            status_code === null
              ? error && <ApiText text={error} summary={WORDS.noAnswer} />
              : `HTTP ${status_code}`,
            response_excerpt,
          ]}
        />
      )}
    </Card>
  );
}
