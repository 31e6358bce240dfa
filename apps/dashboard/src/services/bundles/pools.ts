import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import type { Schemas } from '#libs/sdk/api-types';
import { LIVE_MS, readAll, useAccount, useCan } from '../../api/hooks.js';
import { allBlocksOf, type Block } from './service-goods.js';

export type Pool = Schemas['KeyPoolView'];

export function usePools(isNeeded = true): UseQueryResult<Pool[]> {
  const { api, mode, hasEnded } = useAccount();
  const canRead = useCan('key_pools:read');
  return useQuery({
    queryKey: ['api', mode, 'all key pools'],
    queryFn: () => readAll<Pool>(api, '/key-pools'),
    enabled: isNeeded && canRead && !hasEnded,
    refetchInterval: LIVE_MS,
  });
}

export function isShort(pool: Pool, { pool_id, quantity = 1 }: Block): boolean {
  return pool.id === pool_id && pool.available < quantity;
}

/** Those with too few keys for one purchase. */
export function useShortPools(service: Schemas['ServiceView']): Pool[] {
  const blocks = allBlocksOf(service).filter(({ pool_id }) => pool_id);
  const { data: pools = [] } = usePools(blocks.length > 0);
  return pools.filter((pool) => blocks.some((block) => isShort(pool, block)));
}
