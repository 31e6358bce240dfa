import {
  type QueryClient,
  useQuery,
  useQueryClient,
  type UseQueryResult,
} from '@tanstack/react-query';
import { useCallback, useEffect, useState } from 'react';
import { newCache } from './cache.js';
import { Client } from './client.js';

const SESSION = ['session'];

interface SessionState<Session> {
  session: UseQueryResult<Session>;
  /** It outlives a session that ends by itself, so that the page and what is typed on it stay. */
  shown: Session | undefined;
  change: (next: Session) => void;
}

/** The dashboard's session, or the console's. */
export function useSession<Session>(
  path: string,
  isOpen: (session: Session) => boolean,
): SessionState<Session> {
  const queries = useQueryClient();
  const session = useQuery({ queryKey: SESSION, queryFn: () => new Client().get<Session>(path) });
  const [shown, setShown] = useState<Session>();
  if (session.data && isOpen(session.data) && session.data !== shown) setShown(session.data);
  const change = (next: Session): void => {
    queries.setQueryData(SESSION, next);
    if (!isOpen(next)) setShown(undefined);
  };
  return { session, shown, change };
}

/** Reads the session again. */
export function useRecheck(): () => void {
  const queries = useQueryClient();
  return useCallback(() => void queries.invalidateQueries({ queryKey: SESSION }), [queries]);
}

/** A cache of its own, so that the next person to sign in sees nothing of this one's. */
export function useOwnCache(csrfToken: string): QueryClient {
  const [cache] = useState(newCache);
  // What failed under the session before this one is read again.
  useEffect(() => {
    void cache.refetchQueries({
      queryKey: ['api'],
      type: 'active',
      predicate: ({ state }) => state.error !== null,
    });
  }, [csrfToken, cache]);
  return cache;
}
