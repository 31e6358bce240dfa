import {
  keepPreviousData,
  useMutation,
  type UseMutationResult,
  useQuery,
  useQueryClient,
  type UseQueryResult,
} from '@tanstack/react-query';
import { createContext, use } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import type { Client, Mode, Query } from './client.js';

/** How often a list or an object that changes by itself is read again, while its tab is in view. */
export const LIVE_MS = 3000;

export interface Account {
  api: Client;
  mode: Mode;
  merchant: Schemas['MerchantView'];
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

export function useRead<Reply>(
  path: string,
  query?: Query,
  everyMs?: number,
): UseQueryResult<Reply> {
  const { api, mode } = useAccount();
  return useQuery({
    queryKey: ['api', mode, path, query],
    queryFn: () => api.get<Reply>(path, query),
    refetchInterval: ({ state }) => (state.data === undefined ? false : everyMs),
    // A page or a filter changes in place. Another object's data must never stand in.
    placeholderData: (previous, earlier) =>
      earlier?.queryKey[2] === path ? keepPreviousData(previous) : undefined,
  });
}

/** A change. Everything on the screen is read again before it counts as done. */
export function useAction<Result, Input = void>(
  work: (input: Input) => Promise<Result>,
): UseMutationResult<Result, Error, Input> {
  const queries = useQueryClient();
  return useMutation({
    mutationFn: work,
    onSuccess: () => queries.invalidateQueries({ queryKey: ['api'] }),
  });
}
