import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Schemas } from '#libs/sdk/api-types';
import { useCaller, useCan } from '../../api/hooks.js';
import { FormButton } from '../../ui/actions.js';
import { Field } from '../../ui/fields.js';
import type { FormValues } from '../../ui/form.js';
import { TERMS } from '../../ui/terms.js';
import { issueSignInLink, ShownLink, type SignInLink } from './sign-in-link.js';
import { WORDS } from './wording.js';

interface Made {
  id: string;
  link?: SignInLink;
}

export function NewMerchant(): ReactNode {
  const { api } = useCaller();
  const mayLetIn = useCan('credentials:write');
  async function create({ text, key }: FormValues): Promise<Made> {
    const request = { name: text('name'), email: text('email') };
    const { id } = await api.send<Schemas['NewMerchantView']>('POST', '/merchants', request, key);
    // The merchant exists even if this fails, and its page can make another link.
    const link = mayLetIn ? await issueSignInLink(api, id).catch(() => undefined) : undefined;
    return { id, link };
  }
  return (
    <FormButton
      label={WORDS.newMerchant}
      title={WORDS.newMerchant}
      submitLabel={WORDS.create}
      look="primary"
      needs="merchants:write"
      submit={create}
      then={({ id, link }) => (
        <>
          {link ? <ShownLink link={link} /> : <p>{WORDS.madeWithoutLink}</p>}
          <Link href={`/merchants/${id}`}>{WORDS.toMerchant}</Link>
        </>
      )}
    >
      <Field label={TERMS.name} hint={WORDS.nameHint} name="name" maxLength={200} required />
      <Field label={WORDS.optionalEmail} hint={WORDS.emailHint} name="email" type="email" />
    </FormButton>
  );
}
