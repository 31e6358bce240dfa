import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import type { Schemas } from '#libs/sdk/api-types';
import { readAll, useAccount } from '../../api/hooks.js';

export type Pool = Schemas['KeyPoolView'];

export function usePools(): UseQueryResult<Pool[]> {
  const { api, mode, hasEnded } = useAccount();
  return useQuery({
    queryKey: ['api', mode, 'all key pools'],
    queryFn: () => readAll<Pool>(api, '/key-pools'),
    enabled: !hasEnded,
  });
}
