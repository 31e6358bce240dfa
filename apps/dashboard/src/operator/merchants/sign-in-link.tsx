import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import type { Client } from '../../api/client.js';
import { useCaller } from '../../api/hooks.js';
import { FormButton } from '../../ui/actions.js';
import { Copyable, Time } from '../../ui/values.js';
import type { PanelProps } from './panel.js';
import { WORDS } from './wording.js';

export type SignInLink = Schemas['SignInLinkView'];

export function issueSignInLink(api: Client, merchantId: string): Promise<SignInLink> {
  return api.send('POST', `/admin/merchants/${merchantId}/sign-in-link`);
}

export function ShownLink({ link }: { link: SignInLink }): ReactNode {
  return (
    <>
      <p>{WORDS.sendLink}</p>
      <Copyable text={link.url} label={WORDS.theLink} />
      <p className="soft">
        {WORDS.linkExpires} <Time at={link.expires_at} />
      </p>
    </>
  );
}

export function SignInLinkButton({ merchant }: PanelProps): ReactNode {
  const { api } = useCaller();
  return (
    <FormButton
      label={WORDS.signInLink}
      title={WORDS.signInLinkFor(merchant.name)}
      submitLabel={WORDS.makeLink}
      submit={() => issueSignInLink(api, merchant.id)}
      then={(link) => <ShownLink link={link} />}
    >
      <p>{WORDS.linkWarning}</p>
    </FormButton>
  );
}
