import type { ReactNode } from 'react';
import { useAccount } from '../api/hooks.js';
import { FormButton } from '../ui/actions.js';
import { kindName, type MailRow, recipientOf } from './mail-words.js';
import { WORDS } from './wording.js';

/** It asks first, since the mail goes to a person and cannot be taken back. */
export function Resend({ mail, look }: { mail: MailRow; look: string }): ReactNode {
  const { api } = useAccount();
  return (
    <FormButton
      whileSuspended
      label={WORDS.resend}
      look={look}
      title={WORDS.resendTitle}
      isHidden={!mail.can_resend}
      submit={({ key }) => api.send('POST', `/mail/${mail.id}/resend`, {}, key)}
    >
      <p>
        {WORDS.goesAgain(kindName(mail), <bdi>{recipientOf(mail)}</bdi>)}
        {!mail.livemode && <> {WORDS.notReallySent}</>}
      </p>
    </FormButton>
  );
}
