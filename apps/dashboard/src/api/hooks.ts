import {
  keepPreviousData,
  useMutation,
  type UseMutationResult,
  useQuery,
  useQueryClient,
  type UseQueryResult,
} from '@tanstack/react-query';
import { createContext, use, useEffect } from 'react';
import { grants, type Permission } from '#libs/permissions';
import type { Schemas } from '#libs/sdk/api-types';
import { ApiError } from '#libs/web';
import type { Client, Mode, Query } from './client.js';

/** How often a list or an object that changes by itself is read again, while its tab is in view. */
export const LIVE_MS = 3000;

export interface Account {
  api: Client;
  mode: Mode;
  /** Stays on the page, which the menu's switch does not. */
  setMode: (mode: Mode) => void;
  merchant: Schemas['MerchantView'];
  memberId: string;
  /** The team requires a second factor, which the member lacks. */
  mustSetUpTotp: boolean;
  /** Reads the session again, after a change to the member. */
  recheck: () => void;
  /** Of the member's role, or the operator's scopes. */
  permissions: string[];
  /** The session has ended, and the page waits behind the sign-in form. */
  hasEnded: boolean;
}

export interface List<Row> {
  data: Row[];
  pagination: Schemas['PaginationView'];
}

/** Every row of a list that has no filter for what is sought. */
export async function readAll<Row>(api: Client, path: string, offset = 0): Promise<Row[]> {
  const { data, pagination } = await api.get<List<Row>>(path, { limit: 100, offset });
  return pagination.next_offset === null
    ? data
    : [...data, ...(await readAll<Row>(api, path, pagination.next_offset))];
}

export const AccountContext = createContext<Account | undefined>(undefined);

export function useAccount(): Account {
  const account = use(AccountContext);
  if (!account) throw new Error('This part of the dashboard needs a session');
  return account;
}

/** Only decides what to show. The gateway checks every request itself. */
export function useCan(wanted?: Permission): boolean {
  const held = (use(AccountContext) ?? use(OperatorContext))?.permissions ?? [];
  return wanted === undefined || grants(held, wanted);
}

/** Whoever is signed in to the operator's console, which has no modes. */
export interface Operator extends Pick<Account, 'api' | 'permissions' | 'hasEnded'> {
  id: string;
  name: string;
  mode?: undefined;
}

export const OperatorContext = createContext<Operator | undefined>(undefined);

/** For the parts that the dashboard and the console share. */
export function useCaller(): Account | Operator {
  const caller = use(AccountContext) ?? use(OperatorContext);
  if (!caller) throw new Error('This part of the page needs a session');
  return caller;
}

export function isNotFound(error: unknown): boolean {
  return error instanceof ApiError && error.status === 404;
}

/** What was read is kept when reading it again fails, unless it no longer exists. */
export function useRead<Reply>(
  path: string,
  query?: Query,
  everyMs?: number,
): UseQueryResult<Reply> {
  const { api, mode, hasEnded } = useCaller();
  const read = useQuery<Reply>({
    queryKey: ['api', mode, path, query],
    queryFn: () => api.get<Reply>(path, query),
    enabled: !hasEnded,
    refetchInterval: ({ state }) =>
      state.data === undefined || isNotFound(state.error) ? false : everyMs,
    // A page or a filter changes in place. Another object's data must never stand in.
    placeholderData: (previous, earlier) =>
      earlier?.queryKey[2] === path ? keepPreviousData(previous) : undefined,
  });
  return isNotFound(read.error) ? ({ ...read, data: undefined } as UseQueryResult<Reply>) : read;
}

/** Reads `path` again as soon as the screen gets news from `source`, so that the two agree. */
export function useRereadOnChange(path: string, source: string): void {
  const queries = useQueryClient();
  const { mode } = useCaller();
  useEffect(() => {
    const seen = new WeakMap<object, unknown>();
    const stale = { queryKey: ['api', mode, path], type: 'active' } as const;
    const read = (): Promise<void> => queries.refetchQueries(stale, { cancelRefetch: false });
    return queries.getQueryCache().subscribe(({ type, query }) => {
      const { data } = query.state as { data: unknown };
      const isNews = type === 'updated' && data !== seen.get(query);
      if (!isNews || (query.queryKey as unknown[])[2] !== source) return;
      seen.set(query, data);
      // A read that is under way may have missed the change. To cancel it could starve a slow one.
      void (queries.isFetching(stale) > 0 ? read().then(read) : read());
    });
  }, [queries, mode, path, source]);
}

/** A change. Everything on the screen is read again before it counts as done. */
export function useAction<Result, Input = void>(
  work: (input: Input) => Promise<Result>,
  mutationKey?: string[],
): UseMutationResult<Result, Error, Input> {
  const queries = useQueryClient();
  function reread(): Promise<void> {
    // Otherwise Back would show, for a moment, what has just been changed or deleted.
    queries.removeQueries({ queryKey: ['api'], type: 'inactive' });
    return queries.invalidateQueries({ queryKey: ['api'] });
  }
  return useMutation({
    mutationKey,
    mutationFn: work,
    onSuccess: reread,
    // The screen may have been out of date, or only the reply may have been lost.
    onError: (error) => {
      if (error instanceof ApiError && ![400, 401, 403].includes(error.status)) void reread();
    },
  });
}
