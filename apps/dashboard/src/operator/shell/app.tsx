import { QueryClientProvider } from '@tanstack/react-query';
import { type ReactNode, useMemo } from 'react';
import { Client } from '../../api/client.js';
import { OperatorContext } from '../../api/hooks.js';
import { useOwnCache, useRecheck, useSession } from '../../api/session.js';
import { Loaded } from '../../ui/states.js';
import { Layout } from './layout.js';
import { type Session, SESSION_PATH } from './session.js';
import { SignIn, SignInAgain } from './sign-in.js';
import { WORDS } from './wording.js';

export function App(): ReactNode {
  const { session, shown, change } = useSession<Session>(SESSION_PATH, ({ operator }) =>
    Boolean(operator),
  );
  return (
    <Loaded query={session}>
      {({ operator, oidc }) =>
        shown?.operator && shown.csrf_token ? (
          <>
            <SignedIn
              key={shown.operator.id}
              operator={shown.operator}
              csrfToken={shown.csrf_token}
              hasEnded={!operator}
              onChange={change}
            />
            {!operator && <SignInAgain hasOidc={oidc} onDone={change} />}
          </>
        ) : (
          <SignIn hasOidc={oidc} onDone={change} />
        )
      }
    </Loaded>
  );
}

interface SignedInProps {
  operator: NonNullable<Session['operator']>;
  csrfToken: string;
  hasEnded: boolean;
  onChange: (session: Session) => void;
}

function SignedIn({ operator, csrfToken, hasEnded, onChange }: SignedInProps): ReactNode {
  const cache = useOwnCache(csrfToken);
  const recheck = useRecheck();
  const caller = useMemo(() => {
    const { id, name, scopes } = operator;
    const api = new Client({ 'ItPay-Csrf': csrfToken }, recheck);
    return { id, name, permissions: scopes, hasEnded, api };
  }, [operator, hasEnded, csrfToken, recheck]);

  return (
    <QueryClientProvider client={cache}>
      <OperatorContext value={caller}>
        <Layout
          name={operator.id === 'admin' ? WORDS.adminToken : operator.name}
          onSignOut={() => caller.api.send<Session>('DELETE', SESSION_PATH).then(onChange)}
        />
      </OperatorContext>
    </QueryClientProvider>
  );
}
