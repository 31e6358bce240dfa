import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { useAccount } from '../api/hooks.js';
import { FormButton } from '../ui/actions.js';
import { Field, inWords, useFilter } from '../ui/fields.js';
import { Card, Page } from '../ui/page.js';
import { Empty } from '../ui/states.js';
import { TERMS } from '../ui/terms.js';
import { Time } from '../ui/values.js';
import { AddEndpoint, Endpoints, useEndpoints } from './endpoints.js';
import { Secrets } from './secrets.js';
import { ServiceEndpoints } from './service-endpoints.js';
import { WebhookLog } from './webhook-log.js';
import { WORDS } from './wording.js';

const STATUSES = inWords(
  ['pending', 'retrying', 'paused', 'succeeded', 'dropped', 'cancelled'],
  'message',
);

/** A menu is as wide as its longest entry, and has to fit a phone. */
function shortened(url: string): string {
  const text = url.replace(/^https?:\/\//, '');
  return text.length > 28 ? `${text.slice(0, 17)}…${text.slice(-10)}` : text;
}

export function Webhooks(): ReactNode {
  const [status, filter] = useFilter('status', TERMS.anyStatus, STATUSES);
  const endpoints = useEndpoints().data?.data ?? [];
  const urls = Object.fromEntries(endpoints.map(({ id, url }) => [id, shortened(url)]));
  const [endpointId, endpointFilter] = useFilter('endpoint', WORDS.anyEndpoint, urls);
  const chosen = endpoints.find(({ id }) => id === endpointId);
  return (
    <Page title={WORDS.title} actions={<Secrets />}>
      <ServiceEndpoints />
      <Card title={WORDS.extra} actions={<AddEndpoint />}>
        <Endpoints />
      </Card>
      <Card
        title={WORDS.log}
        actions={
          <>
            {filter}
            {endpoints.length > 0 && endpointFilter}
            <ReplayFailed endpointId={endpointId} url={chosen?.url} />
          </>
        }
      >
        <WebhookLog
          query={{ status, endpoint_id: endpointId }}
          empty={
            status || endpointId ? (
              <Empty title={WORDS.noMatch} />
            ) : (
              <Empty title={WORDS.none}>{WORDS.noneHint(<code>itpay listen</code>)}</Empty>
            )
          }
        />
      </Card>
    </Page>
  );
}

function ReplayFailed({ endpointId, url }: { endpointId?: string; url?: string }): ReactNode {
  const { api } = useAccount();
  return (
    <FormButton
      whileSuspended
      label={WORDS.replayFailed}
      title={WORDS.replayFailedTitle}
      submit={({ text, key }) =>
        api.send<Schemas['WebhookReplayView']>(
          'POST',
          '/webhooks/replay',
          {
            since: new Date(`${text('since') ?? ''}T00:00`).toISOString(),
            status: 'failed',
            endpoint_id: endpointId,
          },
          key,
        )
      }
      then={({ count, next_since }) => (
        <p>
          {WORDS.queued(count)} {next_since && WORDS.moreFrom(<Time at={next_since} />)}
        </p>
      )}
    >
      <p>{url ? WORDS.onlyAt(url) : WORDS.eachWhereFailed}</p>
      <Field label={WORDS.since} name="since" type="date" max="9999-12-31" required />
    </FormButton>
  );
}
