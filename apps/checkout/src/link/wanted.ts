import { useState } from 'react';
import { useRetry } from './retry.js';

/** What the buyer came for. */
export interface Wanted {
  priceId?: string;
  quantity?: number;
  coupon?: string;
}

/** From the checkout that led back here, or else from the link's own `?price=`, `?quantity=` and `?coupon=`. */
export function useWanted(): Wanted {
  const retry = useRetry();
  const [wanted] = useState(() => retry ?? wantedBy(new URLSearchParams(location.search)));
  return wanted;
}

function wantedBy(query: URLSearchParams): Wanted {
  return {
    priceId: query.get('price') || undefined,
    quantity: quantityFrom(query.get('quantity') ?? ''),
    coupon: query.get('coupon')?.trim() || undefined,
  };
}

/** Chinese keyboards type full-width digits. */
export function quantityFrom(text: string): number | undefined {
  const digits = text.normalize('NFKC').trim();
  return (/^\d+$/.test(digits) && Number(digits)) || undefined;
}
