import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { useLocationProperty } from 'wouter/use-browser-location';
import type { Schemas } from '#libs/sdk/api-types';
import { ApiError } from '#libs/web';
import { Client } from '../api/client.js';
import { CodeField, NewPasswordField } from '../security/fields.js';
import { reworded } from '../team/refusal-wording.js';
import { ROLE_NAMES } from '../team/wording.js';
import { Field } from '../ui/fields.js';
import { Form, type FormValues } from '../ui/form.js';
import { LANGUAGE } from '../ui/language.js';
import { Loaded, Problem } from '../ui/states.js';
import { type SignInProps, SignInPage } from './sign-in.js';
import { WORDS } from './wording.js';

type OpenedLink = Schemas['OpenedLinkView'];

/** Where an invitation, a reset mail and the operator's link lead. */
export function SetPassword({ onDone }: SignInProps): ReactNode {
  const token = useLocationProperty(() => location.hash).slice(1);
  const link = useQuery({
    queryKey: ['link', token],
    queryFn: () => new Client().send<OpenedLink>('POST', '/dashboard/link', { token }),
    enabled: token !== '',
    staleTime: Infinity,
    gcTime: 0,
  });
  const isSpent = link.error instanceof ApiError && !link.error.isTransient;
  return (
    <SignInPage title={link.data?.purpose === 'reset' ? WORDS.resetTitle : WORDS.welcome}>
      {!token && <p className="soft">{WORDS.incompleteLink}</p>}
      {isSpent && <Problem error={link.error} />}
      {token && !isSpent && (
        <Loaded query={link}>
          {(opened) => <PasswordForm key={token} token={token} link={opened} onDone={onDone} />}
        </Loaded>
      )}
      <p className="soft">{WORDS.havePassword(<Link href="/">{WORDS.signIn}</Link>)}</p>
    </SignInPage>
  );
}

function PasswordForm({
  token,
  link: { purpose, merchant_name, member },
  onDone,
}: SignInProps & { token: string; link: OpenedLink }): ReactNode {
  const submit = ({ text }: FormValues): Promise<void> =>
    new Client()
      .send<Schemas['SessionView']>('POST', '/dashboard/password', {
        token,
        email: text('email'),
        name: text('name'),
        password: text('password', true),
        code: text('code'),
        locale: LANGUAGE,
      })
      .then(onDone, reworded);
  return (
    <>
      <p className="soft">
        {purpose === 'invitation' &&
          WORDS.invited(<bdi>{merchant_name}</bdi>, ROLE_NAMES[member.role])}{' '}
        {WORDS.chooseSignIn}
      </p>
      <Form submitLabel={WORDS.setPassword} submit={submit}>
        <Field
          label={WORDS.email}
          hint={WORDS.emailHint}
          name="email"
          type="email"
          autoComplete="username"
          defaultValue={member.email}
          readOnly={purpose !== 'operator'}
          required
        />
        {member.status !== 'active' && (
          <Field
            label={WORDS.yourName}
            name="name"
            autoComplete="name"
            maxLength={100}
            defaultValue={member.name}
          />
        )}
        <NewPasswordField label={WORDS.password} />
        {member.totp_enabled && <CodeField />}
      </Form>
      {member.totp_enabled && <p className="soft">{WORDS.lostCodes}</p>}
    </>
  );
}
