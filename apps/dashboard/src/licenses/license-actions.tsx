import { type ReactNode, useState } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { useAccount } from '../api/hooks.js';
import { ActionButton, FormButton } from '../ui/actions.js';
import { Field } from '../ui/fields.js';
import type { FormValues } from '../ui/form.js';
import { localTime } from '../ui/formats.js';
import { WORDS } from './wording.js';

type View = Schemas['LicenseDetailView'];

export function LicenseActions({ license }: { license: View }): ReactNode {
  const { api, mode } = useAccount();
  const { id, status, revoked_at, key_ending } = license;
  return (
    <>
      <ActionButton
        isHidden={mode !== 'test' || status !== 'active'}
        run={() => api.send('POST', `/sandbox/licenses/${id}/expire`)}
      >
        {WORDS.expire}
      </ActionButton>
      <FormButton
        label={WORDS.change}
        title={WORDS.change}
        submitLabel={WORDS.save}
        submit={(filled) => api.send('PATCH', `/licenses/${id}`, changesIn(filled))}
      >
        <TermFields license={license} />
      </FormButton>
      <ActionButton
        whileSuspended
        isHidden={!revoked_at}
        run={() => api.send('POST', `/licenses/${id}/reinstate`)}
      >
        {WORDS.reinstate}
      </ActionButton>
      <FormButton
        isDestructive
        isHidden={status === 'revoked'}
        label={WORDS.revoke}
        title={WORDS.askToRevoke(key_ending)}
        submit={() => api.send('POST', `/licenses/${id}/revoke`)}
      >
        <p>{WORDS.revoking}</p>
      </FormButton>
    </>
  );
}

function TermFields({ license }: { license: View }): ReactNode {
  const [{ seats, expiry }] = useState({
    seats: String(license.max_activations ?? ''),
    expiry: localTime(license.expires_at ?? undefined) ?? '',
  });
  return (
    <>
      <input type="hidden" name="seats_before" value={seats} />
      <input type="hidden" name="expiry_before" value={expiry} />
      <Field
        label={WORDS.seatsField}
        hint={WORDS.seatsHint}
        name="max_activations"
        type="number"
        min={1}
        defaultValue={seats}
      />
      <Field
        label={WORDS.expiryField}
        hint={license.subscription_id ? WORDS.expiryHintOfPlan : WORDS.expiryHint}
        name="expires_at"
        type="datetime-local"
        max="9998-12-31T00:00"
        defaultValue={expiry}
      />
    </>
  );
}

/** Only what was edited, so that a stale tab undoes nothing, and a subscription's end does not become the licence's own. */
function changesIn({ text }: FormValues): object {
  const edited = [
    { field: 'max_activations', before: 'seats_before', parse: Number },
    {
      field: 'expires_at',
      before: 'expiry_before',
      parse: (value: string) => new Date(value).toISOString(),
    },
  ].filter(({ field, before }) => text(field) !== text(before));
  const unset = edited.map(({ field }) => field).filter((field) => !text(field));
  const values = edited.map(({ field, parse }) => {
    const value = text(field);
    return [field, value && parse(value)] as const;
  });
  return { ...Object.fromEntries(values), unset: unset.length > 0 ? unset : undefined };
}
