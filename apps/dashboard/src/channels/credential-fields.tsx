import { Fragment, type ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { FieldError } from '../ui/errors.js';
import { Check, Field, TextArea } from '../ui/fields.js';
import type { FormValues } from '../ui/form.js';
import { credentialLabel, withLabels } from './credential-words.js';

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
      withLabels(description),
      isHidden && 'Leave it empty to keep the stored one.',
      shown !== undefined &&
        shown === account?.account &&
        `If you change it, earlier payments are still refunded through ${shown}.`,
    ];
    const field = {
      name,
      label,
      hint: hints.filter(Boolean).join(' '),
      required: required && !isHidden,
      defaultValue: shown,
      placeholder: isHidden ? 'Stored' : undefined,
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
          <Check label={`Clear the stored ${label}`} name={CLEAR} value={name} />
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
      if (typed) throw new FieldError(name, 'Either clear this or give a new one, not both.');
      return [name, ''];
    }
    return [name, typed === shown ? undefined : (typed ?? '')];
  });
  return Object.fromEntries(changes);
}
