import { type ReactNode, useState } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { ApiError, ICON } from '#libs/web';
import { Client } from '../api/client.js';
import { CodeField } from '../security/fields.js';
import { reworded } from '../team/refusal-wording.js';
import { ActionButton } from '../ui/actions.js';
import { Button } from '../ui/button.js';
import { Dialog } from '../ui/dialog.js';
import { Field } from '../ui/fields.js';
import { Form, type FormValues } from '../ui/form.js';
import { LANGUAGE } from '../ui/language.js';
import { ForgotPassword } from './forgot-password.js';
import { LanguageChoice } from './language-choice.js';
import { SingleSignOn } from './single-sign-on.js';
import { WORDS } from './wording.js';

type Session = Schemas['SessionView'];

export interface SignInProps {
  hasOidc?: boolean;
  onDone: (session: Session) => void;
}

export function SignInPage({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <main className="sign-in">
      <title>{`${title} · ItPay`}</title>
      <div className="card">
        <img src={ICON} alt="" width="40" height="40" />
        <h1>{title}</h1>
        {children}
      </div>
      <LanguageChoice />
    </main>
  );
}

function SignInForm({ hasOidc, onDone }: SignInProps): ReactNode {
  const [step, setStep] = useState<'password' | 'code' | 'forgot'>('password');
  async function signIn({ text }: FormValues): Promise<void> {
    const request = {
      login: text('login'),
      password: text('password', true),
      code: text('code'),
      locale: LANGUAGE,
    };
    try {
      onDone(await new Client().send<Session>('POST', '/dashboard/session', request));
    } catch (error) {
      const needsCode = error instanceof ApiError && error.code === 'second_factor_required';
      if (needsCode && step === 'password') setStep('code');
      else reworded(error);
    }
  }
  if (step === 'forgot') return <ForgotPassword onBack={() => setStep('password')} />;
  return (
    <>
      <SingleSignOn app="dashboard" isEnabled={hasOidc} />
      <Form submitLabel={WORDS.signIn} submit={signIn}>
        <Field
          label={WORDS.login}
          name="login"
          autoComplete="username"
          onChange={() => setStep('password')}
          required
        />
        <Field
          label={WORDS.password}
          name="password"
          type="password"
          autoComplete="current-password"
          required
        />
        {step === 'code' && <CodeField autoFocus />}
      </Form>
      {step === 'code' && <p className="soft">{WORDS.lostCodes}</p>}
      <Button onClick={() => setStep('forgot')}>{WORDS.forgot}</Button>
    </>
  );
}

/** After single sign-on, for a member who has a second factor. */
export function SecondStep({ onDone }: SignInProps): ReactNode {
  const complete = ({ text }: FormValues): Promise<void> =>
    new Client()
      .send<Session>('POST', '/dashboard/session/code', { code: text('code') })
      .then(onDone, (error: unknown) => {
        const isTooLate = error instanceof ApiError && error.code === 'auth_invalid';
        if (isTooLate) throw new Error(WORDS.tooLate);
        reworded(error);
      });
  const startAgain = (): Promise<void> =>
    new Client().send<Session>('DELETE', '/dashboard/session').then(onDone);
  return (
    <SignInPage title={WORDS.secondStep}>
      <Form submitLabel={WORDS.signIn} submit={complete}>
        <CodeField autoFocus />
      </Form>
      <p className="soft">{WORDS.lostCodes}</p>
      <ActionButton run={startAgain}>{WORDS.backToSignIn}</ActionButton>
    </SignInPage>
  );
}

export function SignIn(props: SignInProps): ReactNode {
  return (
    <SignInPage title={WORDS.signIn}>
      <SignInForm {...props} />
    </SignInPage>
  );
}

/** Hides the page, which stays as it was. Only signing in closes it. */
export function SignInAgain(props: SignInProps): ReactNode {
  return (
    <Dialog
      title={WORDS.signInAgain}
      className="cover"
      onClose={({ currentTarget }) => currentTarget.showModal()}
    >
      <div className="stack">
        <p>{WORDS.sessionEnded}</p>
        <SignInForm {...props} />
        <p className="soft">{WORDS.mayBeRemoved}</p>
      </div>
    </Dialog>
  );
}
