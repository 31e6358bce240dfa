import type { EventOf, Payment } from '#libs/contracts';
import { isJsonObject, type JsonObject, timestamp, tryParseJson } from '#libs/kernel';
import { isHttpUrl } from '#libs/runtime/http';

export function callbackBody(
  created: EventOf<'DeliveryCreated'>,
  { payer, quantity }: Pick<Payment, 'payer' | 'quantity'>,
): string {
  return JSON.stringify({
    type: 'delivery.request',
    delivery_id: created.deliveryId,
    reissue_of: created.reissue?.replacesId,
    payment_intent_id: created.paymentIntentId,
    livemode: created.livemode,
    quantity,
    goods: { type: created.goodsType, checksum: created.checksum },
    payer: {
      agent_id: payer?.agentId ?? null,
      human_id: payer?.humanId ?? null,
      email: payer?.email,
    },
    metadata: created.metadata ?? {},
    created: created.createdAt,
    created_at: created.createdAt,
  });
}

/** The status alone says that the goods went out, so whatever is unusable here is left out. */
export function readCallbackAnswer(text: string): { url: string; expiresAt?: string } | undefined {
  const { access_url: url, expires_at: expiry } = parseLeniently(text);
  if (!isHttpUrl(url)) return undefined;
  const isTime =
    typeof expiry === 'string' && /^\d{4}-\d\d-\d\dT.+(Z|[+-]\d\d:?\d\d)$/.test(expiry);
  const expiresAtMs = isTime ? Date.parse(expiry) : NaN;
  const isWritable = expiresAtMs >= 0 && expiresAtMs < Date.UTC(10_000, 0);
  return { url: url.toWellFormed(), expiresAt: isWritable ? timestamp(expiresAtMs) : undefined };
}

function parseLeniently(text: string): JsonObject {
  // `trim` also drops a byte-order mark.
  const value = tryParseJson(text.trim());
  return isJsonObject(value) ? value : {};
}
