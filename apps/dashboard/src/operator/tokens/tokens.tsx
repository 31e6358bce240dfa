import { type ReactNode, use } from 'react';
import { grants } from '#libs/permissions';
import type { Schemas } from '#libs/sdk/api-types';
import { OperatorContext, useCaller } from '../../api/hooks.js';
import { PermissionFields } from '../../keys/permission-fields.js';
import { WORDS as KEYS } from '../../keys/wording.js';
import { ConfirmButton, FormButton, ShownOnce } from '../../ui/actions.js';
import { FieldError } from '../../ui/errors.js';
import { Field } from '../../ui/fields.js';
import type { FormValues } from '../../ui/form.js';
import { listText } from '../../ui/formats.js';
import { Card, Page } from '../../ui/page.js';
import { Empty } from '../../ui/states.js';
import { PagedTable } from '../../ui/table.js';
import { TERMS } from '../../ui/terms.js';
import { Badge, Time } from '../../ui/values.js';
import { MENU } from '../shell/wording.js';
import { RESOURCES, WORDS } from './wording.js';

type Token = Schemas['TokenView'];
type NewToken = Schemas['NewTokenView'];

const PATH = '/admin/tokens';

function shortToken({ hint }: Token): string {
  return `opt_…${hint}`;
}

export function Tokens(): ReactNode {
  return (
    <Page title={MENU.tokens} actions={<CreateButton />}>
      <Card>
        <PagedTable<Token>
          path={PATH}
          empty={<Empty title={WORDS.none}>{WORDS.noneHint}</Empty>}
          columns={{
            [WORDS.token]: (token) => (
              <span>
                <bdi>{token.name}</bdi>
                <small className="line">
                  <code>{shortToken(token)}</code>
                </small>
              </span>
            ),
            [TERMS.status]: ({ status }) => <Badge status={status} />,
            [WORDS.scopes]: ({ scopes }) =>
              listText(scopes.includes('*') ? [KEYS.all] : scopes.map(WORDS.scope)),
            [KEYS.addresses]: ({ ip_whitelist }) => ip_whitelist.join(', ') || KEYS.any,
            [WORDS.madeBy]: ({ created_by, created_at }) => (
              <span>
                <bdi>{created_by.id === 'admin' ? WORDS.adminToken : created_by.name}</bdi>
                <small className="line">
                  <Time at={created_at} />
                </small>
              </span>
            ),
            [KEYS.ends]: ({ expires_at, revoked_at: at = expires_at }) =>
              at ? <Time at={at} /> : WORDS.never,
            Actions: (token) => <RevokeButton of={token} />,
          }}
        />
      </Card>
    </Page>
  );
}

function CreateButton(): ReactNode {
  const { api } = useCaller();
  function create({ text, list, key }: FormValues): Promise<NewToken> {
    const [scopes, addresses, expires] = [list('scopes'), list('ip_whitelist'), text('expires_at')];
    if (scopes.length === 0) throw new FieldError('scopes', WORDS.needsScope);
    const request = {
      name: text('name'),
      scopes,
      expires_at: expires && new Date(expires).toISOString(),
      ip_whitelist: addresses.length > 0 ? addresses : undefined,
    };
    return api.send('POST', PATH, request, key);
  }
  return (
    <FormButton
      label={WORDS.create}
      look="primary"
      needs="tokens:write"
      title={WORDS.createTitle}
      submit={create}
      then={({ token }) => <ShownOnce label={WORDS.aToken} secret={token} />}
    >
      <Field label={WORDS.name} hint={WORDS.nameHint} name="name" maxLength={100} required />
      <PermissionFields
        label={WORDS.scopes}
        hint={WORDS.scopesHint}
        name="scopes"
        resources={RESOURCES}
        everyHeld={WORDS.everyHeld}
      />
      <Field
        label={WORDS.expires}
        hint={WORDS.expiresHint}
        name="expires_at"
        type="datetime-local"
        max="9999-01-01T00:00"
      />
      <Field label={KEYS.allowed} hint={WORDS.addressesHint} name="ip_whitelist" />
    </FormButton>
  );
}

function RevokeButton({ of: token }: { of: Token }): ReactNode {
  const { api, permissions } = useCaller();
  const isOwn = use(OperatorContext)?.id === token.id;
  return (
    <ConfirmButton
      label={KEYS.revoke}
      look="small"
      needs="tokens:write"
      kind={WORDS.theToken}
      name={`${token.name} (${shortToken(token)})`}
      isHidden={token.status !== 'active' || !token.scopes.every((one) => grants(permissions, one))}
      submit={() => api.send('DELETE', `${PATH}/${token.id}`)}
    >
      <p>{WORDS.revokeWarning}</p>
      {isOwn && <p>{WORDS.revokeOwn}</p>}
    </ConfirmButton>
  );
}
