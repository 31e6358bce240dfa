import type { ReactNode } from 'react';
import { grants } from '#libs/permissions';
import type { Schemas } from '#libs/sdk/api-types';
import { useAccount } from '../api/hooks.js';
import { ConfirmButton, FormButton, ShownOnce } from '../ui/actions.js';
import { FieldError } from '../ui/errors.js';
import { Field } from '../ui/fields.js';
import type { FormValues } from '../ui/form.js';
import { listText } from '../ui/formats.js';
import { OverlapField, overlapIn } from '../ui/overlap.js';
import { Card, Page } from '../ui/page.js';
import { Empty } from '../ui/states.js';
import { PagedTable } from '../ui/table.js';
import { TERMS } from '../ui/terms.js';
import { Badge, Time } from '../ui/values.js';
import { PermissionFields } from './permission-fields.js';
import { RESOURCES, WORDS } from './wording.js';

type Key = Schemas['ApiKeyView'];
type NewKey = Schemas['NewApiKeyView'];

function shortKey({ livemode, hint }: Key): string {
  return `sk_${livemode ? 'liv' : 'test'}_…${hint}`;
}

const showKey = ({ api_key }: NewKey): ReactNode => (
  <ShownOnce label={WORDS.aKey} secret={api_key} />
);

export function Keys(): ReactNode {
  const { api } = useAccount();
  function create({ text, list, key }: FormValues): Promise<NewKey> {
    const permissions = list('permissions');
    if (permissions.length === 0) throw new FieldError('permissions', WORDS.needsPermission);
    return api.send(
      'POST',
      '/api-keys',
      { label: text('label'), permissions, ip_whitelist: list('addresses') },
      key,
    );
  }
  const actions = (
    <FormButton
      label={WORDS.create}
      look="primary"
      title={WORDS.createTitle}
      submit={create}
      then={showKey}
    >
      <Field label={WORDS.label} name="label" maxLength={100} required />
      <PermissionFields
        label={WORDS.permissions}
        name="permissions"
        resources={RESOURCES}
        everyHeld={WORDS.everyOfRole}
        startsWithAll
      />
      <Field label={WORDS.allowed} hint={WORDS.allowedHint} name="addresses" field="ip_whitelist" />
    </FormButton>
  );
  return (
    <Page title={WORDS.title} actions={actions}>
      <Card>
        <PagedTable<Key>
          path="/api-keys"
          empty={<Empty title={WORDS.none} />}
          columns={{
            [WORDS.key]: (key) => (
              <span>
                {key.label ?? WORDS.noLabel}
                <small className="line">
                  <code>{shortKey(key)}</code>
                </small>
              </span>
            ),
            [TERMS.status]: ({ status, successor_id }) => (
              <Badge status={status === 'active' && successor_id ? 'rotated' : status} />
            ),
            [WORDS.permissions]: ({ permissions }) =>
              listText(permissions.includes('*') ? [WORDS.all] : permissions.map(WORDS.permission)),
            [WORDS.addresses]: ({ ip_whitelist }) => ip_whitelist.join(', ') || WORDS.any,
            [WORDS.ends]: ({ expires_at, revoked_at }) => <Time at={revoked_at ?? expires_at} />,
            Actions: (key) => <Actions of={key} />,
          }}
        />
      </Card>
    </Page>
  );
}

function Actions({ of: key }: { of: Key }): ReactNode {
  const { id, label, status, successor_id } = key;
  // Labels need not be unique, and a rotated key's successor has the same one.
  const name = label ? `${label} (${shortKey(key)})` : shortKey(key);
  const { api, permissions } = useAccount();
  if (!key.permissions.every((one) => grants(permissions, one))) return null;
  return (
    <div className="row">
      <ConfirmButton
        label={WORDS.rotate}
        look="small"
        kind={WORDS.theKey}
        name={name}
        isHidden={status === 'revoked' || successor_id !== undefined}
        submit={(filled) =>
          api.send<NewKey>('POST', `/api-keys/${id}/rotate`, overlapIn(filled), filled.key)
        }
        then={showKey}
      >
        <OverlapField label={WORDS.oldStops} hint={WORDS.rotateHint} />
      </ConfirmButton>
      <ConfirmButton
        whileSuspended
        label={WORDS.revoke}
        look="small"
        kind={WORDS.theKey}
        name={name}
        isHidden={status !== 'active'}
        submit={() => api.send('DELETE', `/api-keys/${id}`)}
      >
        <p>{WORDS.revokeWarning}</p>
      </ConfirmButton>
    </div>
  );
}
