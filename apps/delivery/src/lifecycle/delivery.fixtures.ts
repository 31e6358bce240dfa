import { DELIVERY_FOLD } from '#libs/contracts';
import { deciderSpec } from '#testing/test-kit';

export const given = deciderSpec(DELIVERY_FOLD.evolve);

export const NOW = Date.parse('2026-05-27T09:30:00Z');
export const EXPIRY = Date.parse('2026-05-27T10:00:00Z');
export const MIB = 1024 * 1024;

export const goods = { blobKey: 'goods/one', size: 10 * MIB };
export const receipt = { signature: 'hmac', jws: 'jws', deliveredAt: '2026-05-27T09:20:00Z' };

export const created = {
  type: 'DeliveryCreated',
  deliveryId: 'del_1',
  merchantId: 'm_1',
  deliveryType: 'signed_url',
  ttlSeconds: 3600,
  createdAt: '2026-05-27T08:00:00Z',
};
export const preparing = { type: 'DeliveryPreparing', startedAt: '2026-05-27T08:00:01Z' };
export const madeReady = {
  type: 'DeliveryReady',
  goods,
  readyAt: '2026-05-27T09:00:00Z',
  expiresAt: '2026-05-27T10:00:00Z',
};
export const downloading = {
  type: 'DownloadStarted',
  downloadId: 'dl_1',
  client: 'buyer',
  start: 0,
  end: goods.size,
  grantedTo: goods.size - 16 * 1024,
};
export const delivered = {
  type: 'DeliveryDelivered',
  receiptSignature: receipt.signature,
  receiptJws: receipt.jws,
  deliveredAt: receipt.deliveredAt,
};
export const confirmed = { type: 'DeliveryConfirmed', confirmedAt: '2026-05-27T09:21:00Z' };
export const expired = {
  type: 'DeliveryExpired',
  reason: 'ttl',
  expiredAt: '2026-05-27T10:00:00Z',
};
export const revoked = {
  type: 'DeliveryRevoked',
  reason: 'refund',
  revokedAt: '2026-05-27T09:25:00Z',
};
export const failed = { type: 'DeliveryFailed', code: 'source_error', message: 'HTTP 404' };
