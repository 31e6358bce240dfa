import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { type List, useAccount, useRead } from '../api/hooks.js';
import { ActionButton, FormButton } from '../ui/actions.js';
import { Field, TextArea } from '../ui/fields.js';
import type { FormValues } from '../ui/form.js';
import { Card, Facts, Page } from '../ui/page.js';
import { Loaded } from '../ui/states.js';
import { Badge, Copyable, Time, words } from '../ui/values.js';
import { ChannelHealth } from './channel-health.js';

type Kind = Schemas['ChannelTypeView'];
type Account = Schemas['ChannelAccountView'];

export function Channels(): ReactNode {
  const isLive = useAccount().mode === 'live';
  const kinds = useRead<Schemas['ChannelTypesView']>('/channel-types');
  const accounts = useRead<List<Account>>('/channels');
  return (
    <Page title="Channels">
      <ChannelHealth />
      <Loaded query={kinds}>
        {({ data }) => (
          <Loaded query={accounts}>
            {(connected) =>
              data.map((kind) =>
                isLive ? (
                  <Live
                    key={kind.channel}
                    kind={kind}
                    account={connected.data.find(({ channel }) => channel === kind.channel)}
                  />
                ) : (
                  <Simulated key={kind.channel} kind={kind} />
                ),
              )
            }
          </Loaded>
        )}
      </Loaded>
    </Page>
  );
}

function Simulated({ kind: { channel, title } }: { kind: Kind }): ReactNode {
  const { api } = useAccount();
  const outage = (seconds: number) => () =>
    api.send('POST', `/sandbox/channels/${channel}/outage`, { seconds });
  return (
    <Card
      title={title}
      actions={
        <>
          <ActionButton run={outage(300)}>Take down for 5 minutes</ActionButton>
          <ActionButton run={outage(0)}>Bring back</ActionButton>
        </>
      }
    >
      <p className="soft">
        Simulated, with no credentials. Switch to live mode to connect your account.
      </p>
    </Card>
  );
}

function Live({ kind, account }: { kind: Kind; account: Account | undefined }): ReactNode {
  const { api } = useAccount();
  const { channel, title, currency } = kind;
  const credentialsIn = ({ text }: FormValues): object =>
    Object.fromEntries(kind.credentials.map(({ name }) => [name, text(name)]));
  if (!account) {
    const connect = (
      <FormButton
        label="Connect"
        look="primary"
        title={`Connect ${title}`}
        submit={(filled) =>
          api.send('POST', '/channels', { channel, credentials: credentialsIn(filled) }, filled.key)
        }
      >
        <CredentialFields kind={kind} />
      </FormButton>
    );
    return (
      <Card title={title} actions={connect}>
        <p className="soft">
          Not connected. It takes payments in {currency}, straight into your own account.
        </p>
      </Card>
    );
  }
  const path = `/channels/${account.id}`;
  const actions = (
    <>
      {!account.verified && (
        <ActionButton run={() => api.send('PATCH', path)}>Check again</ActionButton>
      )}
      <FormButton
        label="Update"
        title={`Update ${title}`}
        submit={(filled) => api.send('PATCH', path, { credentials: credentialsIn(filled) })}
      >
        <p className="soft">A field that you leave empty keeps its value.</p>
        <CredentialFields kind={kind} isUpdate />
      </FormButton>
      <FormButton
        label="Remove"
        title={`Remove ${title}`}
        isDestructive
        submit={() => api.send('DELETE', path)}
      >
        <p>It takes no new payments, and you will have to refund its old ones by hand.</p>
      </FormButton>
    </>
  );
  return (
    <Card title={title} actions={actions}>
      <Facts
        of={{
          Account: account.account,
          Credentials: (
            <>
              <Badge status={account.verified ? 'verified' : 'unverified'} />{' '}
              {account.verification_error}
            </>
          ),
          Mode: words(account.mode),
          'Notice URL': <Copyable text={account.notice_url} label="the notice URL" />,
          Updated: <Time at={account.updated_at} />,
        }}
      />
    </Card>
  );
}

function CredentialFields({ kind, isUpdate }: { kind: Kind; isUpdate?: boolean }): ReactNode {
  return kind.credentials.map(({ name, description, required, kind: look }) => {
    const field = {
      name,
      label: words(name).replace(/\b(api|id|pem|qr)\b/gi, (word) => word.toUpperCase()),
      hint: description,
      required: required && !isUpdate,
      autoComplete: 'off',
      spellCheck: false,
    };
    return look === 'pem' ? (
      <TextArea key={name} {...field} className="key" />
    ) : (
      <Field key={name} {...field} type={look === 'secret' ? 'password' : 'text'} />
    );
  });
}
