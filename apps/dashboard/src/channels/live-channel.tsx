import { useQueryClient } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { ApiError } from '#libs/web';
import { type List, useAccount } from '../api/hooks.js';
import { ActionButton, ConfirmButton, FormButton } from '../ui/actions.js';
import { ApiText } from '../ui/api-text.js';
import { Button } from '../ui/button.js';
import { CloseButton, Dialog } from '../ui/dialog.js';
import { Field } from '../ui/fields.js';
import { Form, type FormValues } from '../ui/form.js';
import { LANGUAGE, textOf } from '../ui/language.js';
import { Card, Facts } from '../ui/page.js';
import { IfAllowed } from '../ui/permissions.js';
import { Badge, channelName, Copyable, Time } from '../ui/values.js';

import { type Account, CredentialFields, credentialsIn, type Kind } from './credential-fields.js';
import { withLabels } from './credential-wording.js';
import { CAUSES, ERROR_KINDS, WORDS } from './wording.js';

export function Unconnected({ kind }: { kind: Kind }): ReactNode {
  const { api } = useAccount();
  const { channel, currency } = kind;
  const title = channelName(channel);
  async function connect(filled: FormValues): Promise<void> {
    // Connecting replaces an account, and this page may be older than one.
    const { data } = await api.get<List<Account>>('/channels');
    const present = data.find((account) => account.channel === channel);
    if (present) {
      throw new Error(WORDS.alreadyConnected(title, present.account));
    }
    const credentials = credentialsIn(filled, kind);
    await withLabelledErrors(api.send('POST', '/channels', { channel, credentials }, filled.key));
  }
  const action = (
    <FormButton
      label={WORDS.connect}
      look="primary"
      title={WORDS.connectTitle(title)}
      submit={connect}
    >
      <CredentialFields kind={kind} />
    </FormButton>
  );
  return (
    <Card title={title} actions={action}>
      <p className="soft">{WORDS.notConnected(currency)}</p>
    </Card>
  );
}

export function Connected({ kind, account }: { kind: Kind; account: Account }): ReactNode {
  const { api } = useAccount();
  const queries = useQueryClient();
  const title = channelName(kind.channel);
  const path = `/channels/${account.id}`;
  // A check that fails changes the account too.
  const check = (): Promise<unknown> =>
    withLabelledErrors(api.send('PATCH', path)).finally(() => queries.invalidateQueries());
  const actions = (
    <>
      <ActionButton run={check}>{WORDS.checkAgain}</ActionButton>
      <IfAllowed needs="channels:write">
        <Update kind={kind} account={account} />
      </IfAllowed>
      <ConfirmButton
        label={WORDS.remove}
        kind={WORDS.theAccount(title)}
        name={account.account}
        submit={() => api.send('DELETE', path)}
      >
        <p>{WORDS.removeWarning(title)}</p>
      </ConfirmButton>
    </>
  );
  const badge = account.refused ? (
    <span className="badge bad">{WORDS.refused}</span>
  ) : (
    <Badge status={account.verified ? 'verified' : 'unverified'} />
  );
  return (
    <Card title={title} actions={actions}>
      <Facts
        of={{
          [WORDS.account]: account.account,
          [WORDS.credentials]: (
            <>
              {badge}{' '}
              {account.verification_error && (
                <ApiText
                  text={withLabels(account.verification_error)}
                  summary={account.refused ? ERROR_KINDS.refused : CAUSES.unverified}
                />
              )}
            </>
          ),
          [WORDS.mode]: textOf(WORDS.modes, account.mode),
          [WORDS.noticeUrl]: <Copyable text={account.notice_url} label={WORDS.theNoticeUrl} />,
          [WORDS.noticesThrough]: ownNotifyUrl(account),
          [WORDS.updated]: <Time at={account.updated_at} />,
        }}
      />
    </Card>
  );
}

function Update({ kind, account }: { kind: Kind; account: Account }): ReactNode {
  const { api } = useAccount();
  // The account as the form began with it, since the page goes on reading it.
  const [before, setBefore] = useState<Account>();
  const close = (): void => setBefore(undefined);
  async function save(filled: FormValues): Promise<void> {
    const notifyUrl = filled.text('notify_url');
    const changes = {
      credentials: credentialsIn(filled, kind, before),
      notify_url:
        before && notifyUrl === ownNotifyUrl(before)
          ? undefined
          : (notifyUrl ?? account.notice_url),
    };
    await withLabelledErrors(api.send('PATCH', `/channels/${account.id}`, changes));
    close();
  }
  return (
    <>
      <Button aria-haspopup="dialog" onClick={() => setBefore(account)}>
        {WORDS.update}
      </Button>
      {before && (
        <Dialog
          title={WORDS.updateTitle(channelName(kind.channel), before.account)}
          onClose={close}
        >
          <Form
            submit={save}
            submitLabel={WORDS.update}
            extra={<CloseButton>{WORDS.cancel}</CloseButton>}
          >
            <CredentialFields kind={kind} account={before} />
            <Field
              label={WORDS.relay}
              hint={WORDS.relayHint}
              name="notify_url"
              type="url"
              defaultValue={ownNotifyUrl(before)}
            />
          </Form>
        </Dialog>
      )}
    </>
  );
}

function ownNotifyUrl({ notify_url, notice_url }: Account): string | undefined {
  return notify_url === notice_url ? undefined : notify_url;
}

/** A channel's refusal is about no one field, so the form cannot put its labels in. */
function withLabelledErrors<Result>(request: Promise<Result>): Promise<Result> {
  return request.catch((error: unknown) => {
    const isChannels = error instanceof ApiError && 'channel_code' in error.details;
    throw isChannels && LANGUAGE === 'en' ? new Error(withLabels(error.message)) : error;
  });
}
