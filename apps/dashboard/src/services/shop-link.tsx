import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { useRead } from '../api/hooks.js';
import { WORDS } from './wording.js';

/** In test mode the address holds a secret, so only the gateway can give it. */
export function useShopUrl(): string | undefined {
  return useRead<Schemas['ShopProfileView']>('/merchant/shop').data?.url;
}

export function ShopLink(): ReactNode {
  const url = useShopUrl();
  return (
    url && (
      <a className="button" href={url} target="_blank">
        {WORDS.openShop}
      </a>
    )
  );
}
