import { type ReactNode, useState } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { useAccount } from '../api/hooks.js';
import { ConfirmButton, FormButton, ShownOnce } from '../ui/actions.js';
import { FieldError } from '../ui/errors.js';
import { Check, Field, FieldGroup, Select } from '../ui/fields.js';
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
  buyers: "Buyers' data",
  services: 'Services',
  channels: 'Channels',
  webhooks: 'Webhooks',
  reconciliation: 'Reconciliation',
  key_pools: 'Key pools',
  licenses: 'Licences',
  coupons: 'Coupons',
  api_keys: 'API keys',
};

function shortKey({ livemode, hint }: Key): string {
  return `sk_${livemode ? 'liv' : 'test'}_…${hint}`;
}

const showKey = ({ api_key }: NewKey): ReactNode => <ShownOnce label="key" secret={api_key} />;

export function Keys(): ReactNode {
  const { api } = useAccount();
  function create({ text, list, key }: FormValues): Promise<NewKey> {
    const permissions = list('permissions');
    if (permissions.length === 0)
      throw new FieldError('permissions', 'Give the key at least one permission.');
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
        field="ip_whitelist"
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
            Key: (key) => (
              <span>
                {key.label ?? 'No label'}
                <small className="line">
                  <code>{shortKey(key)}</code>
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
    <FieldGroup label="Permissions" field="permissions">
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
    </FieldGroup>
  );
}

function Actions({ of: key }: { of: Key }): ReactNode {
  const { id, label, status, successor_id } = key;
  // Labels need not be unique, and a rotated key's successor has the same one.
  const name = label ? `${label} (${shortKey(key)})` : shortKey(key);
  const { api } = useAccount();
  return (
    <div className="row">
      <ConfirmButton
        label="Rotate"
        look="small"
        kind="the key"
        name={name}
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
      </ConfirmButton>
      <ConfirmButton
        label="Revoke"
        look="small"
        kind="the key"
        name={name}
        isHidden={status !== 'active'}
        submit={() => api.send('DELETE', `/api-keys/${id}`)}
      >
        <p>Every request with it fails from now on.</p>
      </ConfirmButton>
    </div>
  );
}
