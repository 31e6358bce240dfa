import type { ReactNode } from 'react';
import { ApiError, ROOT } from '#libs/web';
import { Client } from '../../api/client.js';
import { SignInPage } from '../../shell/sign-in.js';
import { SingleSignOn } from '../../shell/single-sign-on.js';
import { WORDS as SHELL } from '../../shell/wording.js';
import { Dialog } from '../../ui/dialog.js';
import { FieldError } from '../../ui/errors.js';
import { Field } from '../../ui/fields.js';
import { Form } from '../../ui/form.js';
import { type Session, SESSION_PATH } from './session.js';
import { WORDS } from './wording.js';

interface Props {
  hasOidc: boolean;
  onDone: (session: Session) => void;
}

function reword(error: unknown): never {
  const isUnknown = error instanceof ApiError && error.code === 'auth_invalid';
  throw isUnknown ? new FieldError('token', WORDS.unknownToken) : error;
}

function SignInForm({ hasOidc, onDone }: Props): ReactNode {
  return (
    <>
      <SingleSignOn app="operator" isEnabled={hasOidc} />
      <Form
        submitLabel={SHELL.signIn}
        submit={({ text }) =>
          new Client()
            .send<Session>('POST', SESSION_PATH, { token: text('token') })
            .then(onDone, reword)
        }
      >
        <Field
          label={WORDS.token}
          hint={WORDS.tokenHint(<code>ITPAY_ADMIN_TOKEN</code>)}
          name="token"
          type="password"
          autoComplete="current-password"
          required
        />
      </Form>
    </>
  );
}

export function SignIn(props: Props): ReactNode {
  return (
    <SignInPage title={WORDS.console}>
      <SignInForm {...props} />
      <p className="soft">
        <a href={`${ROOT}/dashboard`}>{WORDS.toDashboard}</a>
      </p>
    </SignInPage>
  );
}

/** Hides the page, which stays as it was. Only signing in closes it. */
export function SignInAgain(props: Props): ReactNode {
  return (
    <Dialog
      title={SHELL.signInAgain}
      className="cover"
      onClose={({ currentTarget }) => currentTarget.showModal()}
    >
      <div className="stack">
        <p>{WORDS.sessionEnded}</p>
        <SignInForm {...props} />
      </div>
    </Dialog>
  );
}
