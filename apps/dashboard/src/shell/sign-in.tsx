import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Schemas } from '#libs/sdk/api-types';
import { ICON } from '#libs/web';
import { Client } from '../api/client.js';
import { Dialog } from '../ui/dialog.js';
import { Field } from '../ui/fields.js';
import { Form } from '../ui/form.js';
import { LanguageChoice } from './language-choice.js';
import { WORDS } from './wording.js';

interface Props {
  onDone: (session: Schemas['SessionView']) => void;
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

function SignInForm({ onDone }: Props): ReactNode {
  return (
    <>
      <Form
        submitLabel={WORDS.signIn}
        submit={({ text }) =>
          new Client()
            .send<Schemas['SessionView']>('POST', '/dashboard/session', {
              login: text('login'),
              password: text('password', true),
            })
            .then(onDone)
        }
      >
        <Field label={WORDS.login} name="login" autoComplete="username" required />
        <Field
          label={WORDS.password}
          name="password"
          type="password"
          autoComplete="current-password"
          required
        />
      </Form>
      <p className="soft">{WORDS.noPassword(<code>itpay merchants sign-in-link</code>)}</p>
    </>
  );
}

export function SignIn({ onDone }: Props): ReactNode {
  return (
    <SignInPage title={WORDS.signIn}>
      <SignInForm onDone={onDone} />
    </SignInPage>
  );
}

/** Hides the page, which stays as it was. Only signing in closes it. */
export function SignInAgain({ onDone }: Props): ReactNode {
  return (
    <Dialog
      title={WORDS.signInAgain}
      className="cover"
      onClose={({ currentTarget }) => currentTarget.showModal()}
    >
      <div className="stack">
        <p>{WORDS.sessionEnded}</p>
        <SignInForm onDone={onDone} />
      </div>
    </Dialog>
  );
}

export function SetPassword({ onDone }: Props): ReactNode {
  const token = location.hash.slice(1);
  return (
    <SignInPage title={WORDS.welcome}>
      <p className="soft">{token ? WORDS.chooseSignIn : WORDS.incompleteLink}</p>
      {token && (
        <Form
          submitLabel={WORDS.setPassword}
          submit={({ text }) =>
            new Client()
              .send<Schemas['SessionView']>('POST', '/dashboard/password', {
                token,
                email: text('email'),
                password: text('password', true),
              })
              .then(onDone)
          }
        >
          <Field
            label={WORDS.email}
            hint={WORDS.emailHint}
            name="email"
            type="email"
            autoComplete="username"
            required
          />
          <Field
            label={WORDS.password}
            hint={WORDS.passwordHint}
            name="password"
            type="password"
            autoComplete="new-password"
            minLength={10}
            required
          />
        </Form>
      )}
      <p className="soft">{WORDS.havePassword(<Link href="/">{WORDS.signIn}</Link>)}</p>
    </SignInPage>
  );
}
