import { type ReactNode, useState } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { useAccount } from '../api/hooks.js';
import { FormButton, ShownOnce } from '../ui/actions.js';
import { Check, Field, Select } from '../ui/fields.js';
import type { FormValues } from '../ui/form.js';
import { OverlapField, overlapIn } from '../ui/overlap.js';
import { Card, Page } from '../ui/page.js';
import { Empty } from '../ui/states.js';
import { PagedTable } from '../ui/table.js';
import { Badge, Time } from '../ui/values.js';

type Key = Schemas['ApiKeyView'];
type NewKey = Schemas['NewApiKeyView'];
type ResourceOf<Permission> = Permission extends `${infer Resource}:read` ? Resource : never;

const RESOURCES: Record<ResourceOf<Key['permissions'][number]>, string> = {
  payment_intents: 'Payments',
  deliveries: 'Deliveries',
  refunds: 'Refunds',
  subscriptions: 'Subscriptions',
  services: 'Services',
  channels: 'Channels',
  webhooks: 'Webhooks',
  reconciliation: 'Reconciliation',
  api_keys: 'API keys',
};

const showKey = ({ api_key }: NewKey): ReactNode => <ShownOnce label="key" secret={api_key} />;

export function Keys(): ReactNode {
  const { api } = useAccount();
  function create({ text, list, key }: FormValues): Promise<NewKey> {
    const permissions = list('permissions');
    if (permissions.length === 0) throw new Error('Give the key at least one permission.');
    return api.send(
      'POST',
      '/api-keys',
      { label: text('label'), permissions, ip_whitelist: list('addresses') },
      key,
    );
  }
  const actions = (
    <FormButton
      label="Create key"
      look="primary"
      title="Create an API key"
      submit={create}
      then={showKey}
    >
      <Field label="Label" name="label" maxLength={100} required />
      <Permissions />
      <Field
        label="Allowed addresses (optional)"
        hint="Addresses or CIDR ranges, separated by commas. Empty allows all."
        name="addresses"
      />
    </FormButton>
  );
  return (
    <Page title="API keys" actions={actions}>
      <Card>
        <PagedTable<Key>
          path="/api-keys"
          empty={<Empty title="No keys" />}
          columns={{
            Key: ({ label, hint, livemode }) => (
              <span>
                {label ?? 'No label'}
                <small className="line">
                  <code>
                    sk_{livemode ? 'liv' : 'test'}_…{hint}
                  </code>
                </small>
              </span>
            ),
            Status: ({ status, successor_id }) => (
              <Badge status={status === 'active' && successor_id ? 'rotated' : status} />
            ),
            Permissions: ({ permissions }) =>
              permissions.includes('*') ? 'All' : permissions.join(', '),
            Addresses: ({ ip_whitelist }) => ip_whitelist.join(', ') || 'Any',
            Ends: ({ expires_at, revoked_at }) => <Time at={revoked_at ?? expires_at} />,
            Actions: (key) => <Actions of={key} />,
          }}
        />
      </Card>
    </Page>
  );
}

function Permissions(): ReactNode {
  const [hasAll, setHasAll] = useState(true);
  return (
    <>
      <Check
        label="Every permission"
        name="permissions"
        value="*"
        checked={hasAll}
        onChange={({ target }) => setHasAll(target.checked)}
      />
      {!hasAll && (
        <div className="row fields">
          {Object.entries(RESOURCES).map(([resource, label]) => (
            <Select
              key={resource}
              label={label}
              name="permissions"
              options={{ '': 'None', [`${resource}:read`]: 'Read', [`${resource}:write`]: 'Write' }}
            />
          ))}
        </div>
      )}
    </>
  );
}

function Actions({ of: { id, status, successor_id } }: { of: Key }): ReactNode {
  const { api } = useAccount();
  return (
    <div className="row">
      <FormButton
        label="Rotate"
        look="small"
        title="Rotate this key"
        isHidden={status === 'revoked' || successor_id !== undefined}
        submit={(filled) =>
          api.send<NewKey>('POST', `/api-keys/${id}/rotate`, overlapIn(filled), filled.key)
        }
        then={showKey}
      >
        <OverlapField
          label="The old key stops working"
          hint="The new one has the same permissions and addresses."
        />
      </FormButton>
      <FormButton
        label="Revoke"
        look="small"
        title="Revoke this key"
        isDestructive
        isHidden={status !== 'active'}
        submit={() => api.send('DELETE', `/api-keys/${id}`)}
      >
        <p>Every request with it fails from now on.</p>
      </FormButton>
    </div>
  );
}
