import { useQueryClient } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { ApiError } from '#libs/web';
import { type List, useAccount } from '../api/hooks.js';
import { ActionButton, ConfirmButton, FormButton } from '../ui/actions.js';
import { Button } from '../ui/button.js';
import { CloseButton, Dialog } from '../ui/dialog.js';
import { Field } from '../ui/fields.js';
import { Form, type FormValues } from '../ui/form.js';
import { Card, Facts } from '../ui/page.js';
import { Badge, Copyable, Time } from '../ui/values.js';
import { words } from '../ui/words.js';
import { type Account, CredentialFields, credentialsIn, type Kind } from './credential-fields.js';
import { withLabels } from './credential-words.js';

export function Unconnected({ kind }: { kind: Kind }): ReactNode {
  const { api } = useAccount();
  const { channel, title, currency } = kind;
  async function connect(filled: FormValues): Promise<void> {
    // Connecting replaces an account, and this page may be older than one.
    const { data } = await api.get<List<Account>>('/channels');
    const present = data.find((account) => account.channel === channel);
    if (present) {
      throw new Error(
        `The ${title} account ${present.account} is already connected. Reload the page to see or update it.`,
      );
    }
    const credentials = credentialsIn(filled, kind);
    await withLabelledErrors(api.send('POST', '/channels', { channel, credentials }, filled.key));
  }
  const action = (
    <FormButton label="Connect" look="primary" title={`Connect ${title}`} submit={connect}>
      <CredentialFields kind={kind} />
    </FormButton>
  );
  return (
    <Card title={title} actions={action}>
      <p className="soft">
        Not connected. It takes payments in {currency}, straight into your own account.
      </p>
    </Card>
  );
}

export function Connected({ kind, account }: { kind: Kind; account: Account }): ReactNode {
  const { api } = useAccount();
  const queries = useQueryClient();
  const path = `/channels/${account.id}`;
  // A check that fails changes the account too.
  const check = (): Promise<unknown> =>
    withLabelledErrors(api.send('PATCH', path)).finally(() => queries.invalidateQueries());
  const actions = (
    <>
      <ActionButton run={check}>Check again</ActionButton>
      <Update kind={kind} account={account} />
      <ConfirmButton
        label="Remove"
        kind={`the ${kind.title} account`}
        name={account.account}
        submit={() => api.send('DELETE', path)}
      >
        <p>
          Buyers can no longer pay with {kind.title}, and you will have to refund its payments by
          hand. To move to another account and keep refunding, use Update.
        </p>
      </ConfirmButton>
    </>
  );
  const badge = account.refused ? (
    <span className="badge bad">Refused</span>
  ) : (
    <Badge status={account.verified ? 'verified' : 'unverified'} />
  );
  return (
    <Card title={kind.title} actions={actions}>
      <Facts
        of={{
          Account: account.account,
          Credentials: (
            <>
              {badge} {withLabels(account.verification_error ?? '')}
            </>
          ),
          Mode: words(account.mode),
          'Notice URL': <Copyable text={account.notice_url} label="the notice URL" />,
          'Notices go through': ownNotifyUrl(account),
          Updated: <Time at={account.updated_at} />,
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
      <Button onClick={() => setBefore(account)}>Update</Button>
      {before && (
        <Dialog title={`Update the ${kind.title} account ${before.account}`} onClose={close}>
          <Form submit={save} submitLabel="Update" extra={<CloseButton>Cancel</CloseButton>}>
            <CredentialFields kind={kind} account={before} />
            <Field
              label="Send notices through (optional)"
              hint="A web address of yours that passes each notice on to the notice URL. Empty sends them straight there."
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
    throw isChannels ? new Error(withLabels(error.message)) : error;
  });
}
