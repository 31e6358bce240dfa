import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Schemas } from '#libs/sdk/api-types';
import { ICON } from '#libs/web';
import { Client } from '../api/client.js';
import { Dialog } from '../ui/dialog.js';
import { Field } from '../ui/fields.js';
import { Form } from '../ui/form.js';

interface Props {
  onDone: (session: Schemas['SessionView']) => void;
}

function SignInPage({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <main className="sign-in">
      <title>{`${title} · ItPay`}</title>
      <div className="card">
        <img src={ICON} alt="" width="40" height="40" />
        <h1>{title}</h1>
        {children}
      </div>
    </main>
  );
}

function SignInForm({ onDone }: Props): ReactNode {
  return (
    <>
      <Form
        submitLabel="Sign in"
        submit={({ text }) =>
          new Client()
            .send<Schemas['SessionView']>('POST', '/dashboard/session', {
              login: text('login'),
              password: text('password', true),
            })
            .then(onDone)
        }
      >
        <Field
          label="E-mail address or merchant id"
          name="login"
          autoComplete="username"
          required
        />
        <Field
          label="Password"
          name="password"
          type="password"
          autoComplete="current-password"
          required
        />
      </Form>
      <p className="soft">
        No password, or forgotten it? Whoever runs this gateway can make you a link with{' '}
        <code>itpay merchants sign-in-link</code>.
      </p>
    </>
  );
}

export function SignIn({ onDone }: Props): ReactNode {
  return (
    <SignInPage title="Sign in">
      <SignInForm onDone={onDone} />
    </SignInPage>
  );
}

/** Hides the page, which stays as it was. Only signing in closes it. */
export function SignInAgain({ onDone }: Props): ReactNode {
  return (
    <Dialog
      title="Sign in again"
      className="cover"
      onClose={({ currentTarget }) => currentTarget.showModal()}
    >
      <div className="stack">
        <p>Your session has ended. Your page, and what you typed on it, will still be here.</p>
        <SignInForm onDone={onDone} />
      </div>
    </Dialog>
  );
}

export function SetPassword({ onDone }: Props): ReactNode {
  const token = location.hash.slice(1);
  return (
    <SignInPage title="Welcome to ItPay">
      <p className="soft">
        {token
          ? 'Choose how you will sign in. This link works once.'
          : 'This link is incomplete. Open the whole link, with all that follows its #.'}
      </p>
      {token && (
        <Form
          submitLabel="Set password"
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
            label="E-mail address"
            hint="Only to sign in with. Buyers never see it."
            name="email"
            type="email"
            autoComplete="username"
            required
          />
          <Field
            label="Password"
            hint="At least 10 characters."
            name="password"
            type="password"
            autoComplete="new-password"
            minLength={10}
            required
          />
        </Form>
      )}
      <p className="soft">
        Already have a password? <Link href="/">Sign in</Link>.
      </p>
    </SignInPage>
  );
}
