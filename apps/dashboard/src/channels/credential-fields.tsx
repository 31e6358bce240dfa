import { Fragment, type ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { FieldError } from '../ui/errors.js';
import { Check, Field, TextArea } from '../ui/fields.js';
import type { FormValues } from '../ui/form.js';
import { sentences } from '../ui/formats.js';
import { credentialHint, credentialLabel } from './credential-wording.js';
import { WORDS } from './wording.js';

export type Kind = Schemas['ChannelTypeView'];
export type Account = Schemas['ChannelAccountView'];

const CLEAR = 'clear';

/** With `account`, they start as what is stored, except for keys and secrets. */
export function CredentialFields({ kind, account }: { kind: Kind; account?: Account }): ReactNode {
  return kind.credentials.map(({ name, description, required, kind: look }) => {
    const label = credentialLabel(name);
    const shown = account?.public_credentials[name];
    const isHidden = shown === undefined && account?.credential_names.includes(name) === true;
    const hints = [
      credentialHint(name, description),
      isHidden && WORDS.keepStored,
      shown !== undefined && shown === account?.account && WORDS.stillRefunded(shown),
    ];
    const field = {
      name,
      label,
      hint: sentences(hints),
      required: required && !isHidden,
      defaultValue: shown,
      placeholder: isHidden ? WORDS.stored : undefined,
      autoComplete: 'off',
      spellCheck: false,
    };
    return (
      <Fragment key={name}>
        {look === 'pem' ? (
          <TextArea {...field} className="key" />
        ) : (
          <Field {...field} type={look === 'secret' ? 'password' : 'text'} />
        )}
        {isHidden && !required && (
          <Check label={WORDS.clearStored(label)} name={CLEAR} value={name} />
        )}
      </Fragment>
    );
  });
}

/** Only what differs from `account`, so that a stale form undoes no change from elsewhere. */
export function credentialsIn({ text, all }: FormValues, kind: Kind, account?: Account): object {
  const changes = kind.credentials.map(({ name }): [string, string | undefined] => {
    const [typed, shown] = [text(name), account?.public_credentials[name]];
    if (all(CLEAR).includes(name)) {
      if (typed) throw new FieldError(name, WORDS.clearOrGive);
      return [name, ''];
    }
    return [name, typed === shown ? undefined : (typed ?? '')];
  });
  return Object.fromEntries(changes);
}
