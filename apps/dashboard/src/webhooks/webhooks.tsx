import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { useAccount } from '../api/hooks.js';
import { FormButton } from '../ui/actions.js';
import { Field, inWords, useFilter } from '../ui/fields.js';
import { Card, Page } from '../ui/page.js';
import { Empty } from '../ui/states.js';
import { Time } from '../ui/values.js';
import { AddEndpoint, Endpoints, useEndpoints } from './endpoints.js';
import { Secrets } from './secrets.js';
import { ServiceEndpoints } from './service-endpoints.js';
import { WebhookLog } from './webhook-log.js';

const STATUSES = inWords(['pending', 'retrying', 'paused', 'succeeded', 'dropped', 'cancelled']);

/** A menu is as wide as its longest entry, and has to fit a phone. */
function shortened(url: string): string {
  const text = url.replace(/^https?:\/\//, '');
  return text.length > 28 ? `${text.slice(0, 17)}…${text.slice(-10)}` : text;
}

export function Webhooks(): ReactNode {
  const [status, filter] = useFilter('status', 'Any status', STATUSES);
  const endpoints = useEndpoints().data?.data ?? [];
  const urls = Object.fromEntries(endpoints.map(({ id, url }) => [id, shortened(url)]));
  const [endpointId, endpointFilter] = useFilter('endpoint', 'Any endpoint', urls);
  const chosen = endpoints.find(({ id }) => id === endpointId);
  return (
    <Page title="Webhooks" actions={<Secrets />}>
      <ServiceEndpoints />
      <Card title="Extra endpoints" actions={<AddEndpoint />}>
        <Endpoints />
      </Card>
      <Card
        title="Log"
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
              <Empty title="No webhooks match" />
            ) : (
              <Empty title="No webhooks">
                Add an endpoint, or get test events on your own machine with{' '}
                <code>itpay listen</code>.
              </Empty>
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
      label="Replay failed"
      title="Replay the webhooks that failed"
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
      <p>
        {url
          ? `Only those that failed at ${url} are sent again.`
          : 'Each is sent again only to the endpoint at which it failed.'}
      </p>
      <Field label="Since" name="since" type="date" max="9999-12-31" required />
    </FormButton>
  );
}
