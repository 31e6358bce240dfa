import { QueryClientProvider, useQuery, useQueryClient } from '@tanstack/react-query';
import { type ReactNode, useEffect, useMemo, useState } from 'react';
import { newCache } from '../../api/cache.js';
import { Client } from '../../api/client.js';
import { OperatorContext } from '../../api/hooks.js';
import { Loaded } from '../../ui/states.js';
import { Layout } from './layout.js';
import { type Session, SESSION_PATH } from './session.js';
import { SignIn, SignInAgain } from './sign-in.js';
import { WORDS } from './wording.js';

const SESSION = ['session'];

export function App(): ReactNode {
  const queries = useQueryClient();
  const session = useQuery({
    queryKey: SESSION,
    queryFn: () => new Client().get<Session>(SESSION_PATH),
  });
  // It outlives a session that ends by itself, so that the page and what is typed on it stay.
  const [shown, setShown] = useState<Session>();
  if (session.data?.operator && session.data !== shown) setShown(session.data);

  const change = (next: Session): void => {
    queries.setQueryData(SESSION, next);
    if (!next.operator) setShown(undefined);
  };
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
  const queries = useQueryClient();
  // A cache of its own, since the next operator may hold fewer scopes.
  const [cache] = useState(newCache);
  const caller = useMemo(() => {
    const recheck = (): void => void queries.invalidateQueries({ queryKey: SESSION });
    const { id, name, scopes } = operator;
    const api = new Client({ 'ItPay-Csrf': csrfToken }, recheck);
    return { id, name, permissions: scopes, hasEnded, api };
  }, [operator, hasEnded, csrfToken, queries]);

  useEffect(() => {
    void cache.invalidateQueries({ predicate: ({ state }) => state.error !== null });
  }, [csrfToken, cache]);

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
