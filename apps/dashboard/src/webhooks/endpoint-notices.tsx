import type { ReactNode } from 'react';
import { Link, useLocation } from 'wouter';
import type { Schemas } from '#libs/sdk/api-types';
import { type List, LIVE_MS, useAccount, useRead } from '../api/hooks.js';
import { ActionButton } from '../ui/actions.js';
import { Original } from '../ui/api-text.js';
import { LANGUAGE } from '../ui/language.js';
import { Notice } from '../ui/states.js';
import { Time } from '../ui/values.js';
import { WORDS } from './wording.js';

type Endpoint = Schemas['WebhookEndpointView'];
type Breaker = Schemas['OpenBreakerView'];

/** Why an endpoint is not getting its webhooks, if it is not. */
export function EndpointNotice({ endpoint }: { endpoint: Endpoint }): ReactNode {
  const { api } = useAccount();
  const [, navigate] = useLocation();
  const { id, url, paused_at, breaker } = endpoint;
  if (paused_at) return <PauseNotice endpoint={endpoint} since={paused_at} />;
  if (!breaker) return null;
  async function tryNow(): Promise<void> {
    const path = `/webhook-endpoints/${id}/retry`;
    const { event_ids } = await api.send<Schemas['WebhookReplayView']>('POST', path);
    navigate(`/webhooks/${event_ids[0] ?? ''}`);
  }
  return (
    <BreakerNotice name={url} breaker={breaker}>
      <ActionButton whileSuspended look="small" run={tryNow}>
        {WORDS.tryNow}
      </ActionButton>
    </BreakerNotice>
  );
}

function PauseNotice({ endpoint, since }: { endpoint: Endpoint; since: string }): ReactNode {
  const query = { status: 'paused', endpoint_id: endpoint.id, limit: 1 };
  const total = useRead<List<unknown>>('/webhooks/logs', query, LIVE_MS).data?.pagination.total;
  return (
    <Notice>
      {WORDS.pausedSince(endpoint.url, <Time at={since} />)}{' '}
      {total
        ? WORDS.waiting(total, (text) => (
            <Link href={`/webhooks?status=paused&endpoint=${endpoint.id}`}>{text}</Link>
          ))
        : WORDS.noneWaiting}
    </Notice>
  );
}

export function BreakerNotice({
  name,
  breaker: { opened_at, cause, next_try_at },
  children,
}: {
  name: string;
  breaker: Breaker;
  children?: ReactNode;
}): ReactNode {
  return (
    <Notice tone="bad">
      {WORDS.keepsFailing(name, <Time at={opened_at} />)} {LANGUAGE === 'en' && cause}{' '}
      {WORDS.nextTry(<Time at={next_try_at} />)} {children}
      <Original text={cause} />
    </Notice>
  );
}
