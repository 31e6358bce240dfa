import { useEffect } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { useAccount, useRead } from '../api/hooks.js';

const LOOK_EVERY_MS = 30_000;

/** A tab that is left open learns of a suspension or a new role. A look that fails shows no error. */
export function useSessionWatch(): void {
  const { merchant, permissions, recheck } = useAccount();
  const { data } = useRead<Schemas['SessionView']>('/dashboard/session', undefined, LOOK_EVERY_MS);
  const isStale =
    data?.merchant &&
    (data.merchant.status_reason !== merchant.status_reason ||
      data.merchant.status !== merchant.status ||
      data.permissions?.join() !== permissions.join());
  useEffect(() => {
    if (isStale) recheck();
  }, [isStale, data, recheck]);
}
