import { ApiError, newIdempotencyKey, ROOT } from '#libs/web';
import { readStored, store } from '../ui/storage.js';
import { type DeliveryLink, READ_TIMEOUT_MS } from './api.js';

/** Lets the gateway know this browser again after its address has changed. None without storage. */
function deviceId(): string | undefined {
  if (typeof readStored('device') !== 'string') store('device', newIdempotencyKey());
  const id = readStored('device');
  return typeof id === 'string' ? id : undefined;
}

/** The gateway may be open under another name than its public one, and only this origin may save files. */
export function downloadUrl({ deliveryId, query }: DeliveryLink): string {
  const device = deviceId();
  return `${ROOT}/v1/access/${deliveryId}?${query}&again=1${device ? `&device=${device}` : ''}`;
}

/** Rejects with what a download would be told now. A browser's own downloads tell a page nothing. */
export async function assertServes(url: string): Promise<void> {
  const signal = AbortSignal.timeout(READ_TIMEOUT_MS);
  const { ok, status, headers } = await fetch(url, { method: 'HEAD', signal }).catch(() =>
    Promise.reject(ApiError.unreachable()),
  );
  if (ok) return;
  const code = headers.get('ItPay-Error-Code') ?? 'unexpected_reply';
  throw new ApiError(status, code, `The link answered HTTP ${status}.`);
}
