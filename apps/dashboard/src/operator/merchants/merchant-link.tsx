import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Schemas } from '#libs/sdk/api-types';
import { useRead } from '../../api/hooks.js';
import { useScopes } from '../scopes.js';

function NameOf({ id }: { id: string }): ReactNode {
  return useRead<Schemas['MerchantView']>(`/admin/merchants/${id}`).data?.name ?? id;
}

/** Reads the name if it is not given. */
export function MerchantLink({ id, name }: { id: string; name?: string }): ReactNode {
  if (!useScopes()('merchants:read')) return <bdi>{name ?? id}</bdi>;
  return (
    <Link href={`/merchants/${id}`}>
      <bdi>{name ?? <NameOf id={id} />}</bdi>
    </Link>
  );
}
