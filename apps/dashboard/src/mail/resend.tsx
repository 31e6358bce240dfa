import type { ReactNode } from 'react';
import { useAccount } from '../api/hooks.js';
import { FormButton } from '../ui/actions.js';
import { kindName, type MailRow, recipientOf } from './mail-words.js';

/** It asks first, since the mail goes to a person and cannot be taken back. */
export function Resend({ mail, look }: { mail: MailRow; look: string }): ReactNode {
  const { api } = useAccount();
  return (
    <FormButton
      label="Resend"
      look={look}
      title="Send this mail again?"
      isHidden={!mail.can_resend}
      submit={({ key }) => api.send('POST', `/mail/${mail.id}/resend`, {}, key)}
    >
      <p>
        “{kindName(mail)}” goes to <bdi>{recipientOf(mail)}</bdi> once more.
        {!mail.livemode && ' In test mode nothing is really sent.'}
      </p>
    </FormButton>
  );
}
