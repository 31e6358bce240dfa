import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { type List, useAccount, useRead } from '../api/hooks.js';
import { ActionButton, FormButton } from '../ui/actions.js';
import { Card, Page } from '../ui/page.js';
import { Loaded } from '../ui/states.js';
import { channelName } from '../ui/values.js';
import { ChannelHealth, REFRESH_MS } from './channel-health.js';
import type { Account, Kind } from './credential-fields.js';
import { Connected, Unconnected } from './live-channel.js';
import { WORDS } from './wording.js';

export function Channels(): ReactNode {
  const isLive = useAccount().mode === 'live';
  const kinds = useRead<Schemas['ChannelTypesView']>('/channel-types');
  const accounts = useRead<List<Account>>('/channels', undefined, REFRESH_MS);
  function cardOf(kind: Kind, connected: Account[]): ReactNode {
    const { channel } = kind;
    if (!isLive) return <Simulated key={channel} kind={kind} />;
    const account = connected.find((one) => one.channel === channel);
    if (!account) return <Unconnected key={channel} kind={kind} />;
    return <Connected key={account.id} kind={kind} account={account} />;
  }
  return (
    <Page title={WORDS.title}>
      <ChannelHealth />
      <Loaded query={kinds}>
        {({ data }) => (
          <Loaded query={accounts}>
            {(connected) => data.map((kind) => cardOf(kind, connected.data))}
          </Loaded>
        )}
      </Loaded>
    </Page>
  );
}

function Simulated({ kind: { channel } }: { kind: Kind }): ReactNode {
  const title = channelName(channel);
  const { api } = useAccount();
  const outage = (seconds: number) => () =>
    api.send('POST', `/sandbox/channels/${channel}/outage`, { seconds });
  return (
    <Card
      title={title}
      actions={
        <>
          <FormButton
            label={WORDS.takeDownFor}
            submitLabel={WORDS.takeDown}
            title={WORDS.takeDownTitle(title)}
            needs="services:write"
            isDestructive
            submit={outage(300)}
          >
            <p>{WORDS.takeDownHint}</p>
          </FormButton>
          <ActionButton needs="services:write" run={outage(0)}>
            {WORDS.bringBack}
          </ActionButton>
        </>
      }
    >
      <p className="soft">{WORDS.simulated}</p>
    </Card>
  );
}
