import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { type List, LIVE_MS, useAccount, useRead } from '../api/hooks.js';
import { ActionButton, ConfirmButton, FormButton, ShownOnce } from '../ui/actions.js';
import { FieldError } from '../ui/errors.js';
import { Field, Select } from '../ui/fields.js';
import type { FormValues } from '../ui/form.js';
import { listText, sentences } from '../ui/formats.js';
import { OverlapField, overlapIn } from '../ui/overlap.js';
import { Empty, Loaded } from '../ui/states.js';
import { type Columns, Table } from '../ui/table.js';
import { TERMS } from '../ui/terms.js';
import { Badge } from '../ui/values.js';
import { EndpointNotice } from './endpoint-notices.js';
import { SendTest } from './send-test.js';
import { WORDS } from './wording.js';

/** Filled in by the build, since importing the contracts would bundle every event's schema. */
declare const EVENT_FILTERS: string[];

type Endpoint = Schemas['WebhookEndpointView'];
type WithSecret = Schemas['WebhookEndpointWithSecretView'];

const showSecret = ({ secret }: WithSecret): ReactNode => (
  <ShownOnce label={WORDS.signingSecret} secret={secret} />
);
const termsIn = ({ text, list }: FormValues): object => ({
  url: text('url'),
  enabled_events: checked(list('enabled_events')),
  signature_scheme: text('signature_scheme'),
});

/** The API's own refusal lists every type, which fills a phone's screen. */
function checked(filters: string[]): string[] {
  const unknown = filters.find((filter) => !EVENT_FILTERS.includes(filter));
  if (filters.length > 0 && unknown === undefined) return [...new Set(filters)];
  const group = `${unknown?.split('.')[0] ?? ''}.`;
  const near = EVENT_FILTERS.filter((filter) => filter.startsWith(group));
  const choices = near.length > 0 ? near : EVENT_FILTERS.filter((filter) => filter.endsWith('*'));
  const problem = unknown === undefined ? WORDS.nameEvent : WORDS.notAnEvent(unknown);
  throw new FieldError('enabled_events', sentences([problem, WORDS.chooseFrom(listText(choices))]));
}

function EndpointFields({ endpoint }: { endpoint?: Endpoint }): ReactNode {
  return (
    <>
      <Field label={TERMS.url} name="url" type="url" defaultValue={endpoint?.url} required />
      <Field
        label={WORDS.events}
        hint={WORDS.eventsHint}
        name="enabled_events"
        defaultValue={endpoint?.enabled_events.join(', ') ?? '*'}
        required
      />
      <Select
        label={WORDS.signatures}
        name="signature_scheme"
        defaultValue={endpoint?.signature_scheme}
        options={WORDS.schemes}
      />
    </>
  );
}

export function AddEndpoint(): ReactNode {
  const { api } = useAccount();
  return (
    <FormButton
      label={WORDS.add}
      look="primary"
      title={WORDS.addTitle}
      submit={(filled) =>
        api.send<WithSecret>('POST', '/webhook-endpoints', termsIn(filled), filled.key)
      }
      then={showSecret}
    >
      <EndpointFields />
    </FormButton>
  );
}

/** All of them: a merchant can have fewer than a page holds. */
export function useEndpoints(): UseQueryResult<List<Endpoint>> {
  return useRead('/webhook-endpoints', { limit: 100 }, LIVE_MS);
}

export function Endpoints(): ReactNode {
  return (
    <Loaded query={useEndpoints()}>
      {({ data }) =>
        data.length === 0 ? (
          <Empty title={WORDS.noExtra}>{WORDS.noExtraHint}</Empty>
        ) : (
          <>
            {data.map((endpoint) => (
              <EndpointNotice key={endpoint.id} endpoint={endpoint} />
            ))}
            <Table rows={data} columns={COLUMNS} />
          </>
        )
      }
    </Loaded>
  );
}

const COLUMNS: Columns<Endpoint> = {
  [WORDS.endpoint]: ({ url, description, enabled_events }) => (
    <span>
      <span className="line">{url}</span>
      <small className="line">{description}</small>
      <small className="line">
        {enabled_events.includes('*') ? WORDS.allEvents : <code>{enabled_events.join(', ')}</code>}
      </small>
    </span>
  ),
  [TERMS.status]: ({ status, breaker }) => (
    <Badge status={status === 'active' && breaker ? 'down' : status} />
  ),
  Actions: (endpoint) => <Actions endpoint={endpoint} />,
};

function Actions({ endpoint }: { endpoint: Endpoint }): ReactNode {
  const { api } = useAccount();
  const path = `/webhook-endpoints/${endpoint.id}`;
  const isPaused = endpoint.status === 'paused';
  return (
    <div className="row">
      <SendTest id={endpoint.id} />
      <ActionButton
        whileSuspended={isPaused}
        look="small"
        run={() => api.send('POST', `${path}/${isPaused ? 'resume' : 'pause'}`)}
      >
        {isPaused ? WORDS.resume : WORDS.pause}
      </ActionButton>
      <FormButton
        label={WORDS.edit}
        submitLabel={WORDS.save}
        look="small"
        title={WORDS.editTitle}
        submit={(filled) => api.send('PATCH', path, termsIn(filled))}
      >
        <EndpointFields endpoint={endpoint} />
      </FormButton>
      <FormButton
        whileSuspended
        label={WORDS.rotate}
        look="small"
        title={WORDS.rotateTitle(endpoint.url)}
        isDestructive
        submit={(filled) =>
          api.send<WithSecret>('POST', `${path}/rotate-secret`, overlapIn(filled), filled.key)
        }
        then={showSecret}
      >
        <OverlapField label={WORDS.oldStops} />
      </FormButton>
      <ConfirmButton
        label={WORDS.delete}
        look="small"
        kind={WORDS.theEndpoint}
        name={endpoint.url}
        submit={() => api.send('DELETE', path)}
      >
        <p>{sentences([WORDS.deleteWarning, !isPaused && WORDS.pauseInstead])}</p>
      </ConfirmButton>
    </div>
  );
}
