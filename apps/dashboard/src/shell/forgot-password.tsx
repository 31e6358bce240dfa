import { type ReactNode, useState } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { Client } from '../api/client.js';
import { Button } from '../ui/button.js';
import { Field } from '../ui/fields.js';
import { Form, type FormValues } from '../ui/form.js';
import { Notice } from '../ui/states.js';
import { WORDS } from './wording.js';

type Reply = Schemas['PasswordResetView'];

export function ForgotPassword({ onBack }: { onBack: () => void }): ReactNode {
  const [reply, setReply] = useState<Reply>();
  const ask = ({ text }: FormValues): Promise<void> =>
    new Client()
      .send<Reply>('POST', '/dashboard/password-reset', { email: text('email') })
      .then(setReply);
  return (
    <>
      {reply ? (
        <Notice tone={reply.mail_enabled ? 'good' : 'warn'}>
          {reply.mail_enabled ? WORDS.resetMailed : WORDS.resetNotMailed}
        </Notice>
      ) : (
        <Form submitLabel={WORDS.mailLink} submit={ask}>
          <Field
            label={WORDS.email}
            hint={WORDS.resetHint}
            name="email"
            type="email"
            autoComplete="username"
            autoFocus
            required
          />
        </Form>
      )}
      <p className="soft">{WORDS.noPassword(<code>itpay merchants sign-in-link</code>)}</p>
      <Button onClick={onBack}>{WORDS.backToSignIn}</Button>
    </>
  );
}
