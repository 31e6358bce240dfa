import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { useAccount } from '../api/hooks.js';
import { FormButton, ShownOnce } from '../ui/actions.js';
import { Field, Select } from '../ui/fields.js';
import type { FormValues } from '../ui/form.js';
import { OverlapField, overlapIn } from '../ui/overlap.js';
import { Empty } from '../ui/states.js';
import { PagedTable } from '../ui/table.js';

type Endpoint = Schemas['WebhookEndpointView'];
type WithSecret = Schemas['WebhookEndpointWithSecretView'];

const showSecret = ({ secret }: WithSecret): ReactNode => (
  <ShownOnce label="signing secret" secret={secret} />
);
const termsIn = ({ text, list }: FormValues): object => ({
  url: text('url'),
  enabled_events: list('events'),
  signature_scheme: text('scheme'),
});

function EndpointFields({ endpoint }: { endpoint?: Endpoint }): ReactNode {
  return (
    <>
      <Field label="URL" name="url" type="url" defaultValue={endpoint?.url} required />
      <Field
        label="Events"
        hint="* for all, or a list such as: delivery.*, refund.succeeded"
        name="events"
        defaultValue={endpoint?.enabled_events.join(', ') ?? '*'}
        required
      />
      <Select
        label="Signatures"
        name="scheme"
        defaultValue={endpoint?.signature_scheme}
        options={{ itpay: 'ItPay and Standard Webhooks', zamapay: 'ZamaPay as well' }}
      />
    </>
  );
}

export function AddEndpoint(): ReactNode {
  const { api } = useAccount();
  return (
    <FormButton
      label="Add endpoint"
      look="primary"
      title="Add an endpoint"
      submit={(filled) =>
        api.send<WithSecret>('POST', '/webhook-endpoints', termsIn(filled), filled.key)
      }
      then={showSecret}
    >
      <EndpointFields />
    </FormButton>
  );
}

export function Endpoints(): ReactNode {
  return (
    <PagedTable<Endpoint>
      path="/webhook-endpoints"
      empty={
        <Empty title="No endpoints">
          An endpoint hears of every service. A service's own webhook URL needs none.
        </Empty>
      }
      columns={{
        URL: ({ url, description }) => (
          <span>
            {url}
            <small className="line">{description}</small>
          </span>
        ),
        Events: ({ enabled_events }) =>
          enabled_events.map((type) => (type === '*' ? 'All' : type)).join(', '),
        Actions: (endpoint) => <Actions endpoint={endpoint} />,
      }}
    />
  );
}

function Actions({ endpoint }: { endpoint: Endpoint }): ReactNode {
  const { api } = useAccount();
  const path = `/webhook-endpoints/${endpoint.id}`;
  return (
    <div className="row">
      <FormButton
        label="Edit"
        submitLabel="Save"
        look="small"
        title="Edit this endpoint"
        submit={(filled) => api.send('PATCH', path, termsIn(filled))}
      >
        <EndpointFields endpoint={endpoint} />
      </FormButton>
      <FormButton
        label="Rotate secret"
        look="small"
        title="Rotate this endpoint's secret"
        submit={(filled) =>
          api.send<WithSecret>('POST', `${path}/rotate-secret`, overlapIn(filled), filled.key)
        }
        then={showSecret}
      >
        <OverlapField label="The old secret stops signing" />
      </FormButton>
      <FormButton
        label="Delete"
        look="small"
        title="Delete this endpoint"
        isDestructive
        submit={() => api.send('DELETE', path)}
      >
        <p>Webhooks that are still waiting for it are cancelled.</p>
      </FormButton>
    </div>
  );
}
