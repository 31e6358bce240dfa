import { z } from 'zod';
import { CHANNELS } from '#libs/channels';

/** Ids go into paths, so they may not hold a slash or a dot. */
const id = z.string().regex(/^[\w-]{1,64}$/);
const minorUnits = z.int().describe("In the currency's minor unit: 699 is 6.99 USD, but 699 JPY.");
const clientSecret = z
  .string()
  .regex(/^[!-~]{1,512}$/)
  .describe('The client_secret that create_payment returned.');

export const SEARCH = z.strictObject({
  query: z.string().optional().describe('A few keywords in any language. All of them must match.'),
  channel: z.enum(CHANNELS).optional().describe('Only services that accept this wallet.'),
  tag: z.string().optional().describe('Only services with this tag.'),
  limit: z.int().min(1).max(100).default(10),
  offset: z.int().min(0).optional().describe('pagination.next_offset of the page before.'),
});

export const ORDER = z.strictObject({
  service_id: id.describe('The id of a service from search_services.'),
  channel: z.enum(CHANNELS).optional().describe("The payer's wallet, from accepted_channels."),
  price_id: id.optional().describe('The id of one of pricing.one_time.'),
  expected_amount: z
    .strictObject({ value: minorUnits, currency: z.string() })
    .optional()
    .describe('The listed price of one unit. Send it: if it has changed, nothing is made.'),
  price_index: z
    .int()
    .min(0)
    .optional()
    .describe('In place of price_id: a position in pricing.one_time; 0 if both are left out.'),
  quantity: z.int().min(1).optional().describe('How many of that price; 1 if left out.'),
  coupon: z.string().optional().describe("One of the seller's coupon codes."),
  success_url: z.string().optional().describe('Where the checkout page leads once it is paid.'),
  encryption: z
    .strictObject({ public_key: z.string().describe('Your 32-byte X25519 key, in base64.') })
    .optional()
    .describe('The files that you buy are encrypted to this key.'),
  replaces: clientSecret
    .optional()
    .describe('To change wallet: the client_secret of your unpaid payment, which is cancelled.'),
  payer: z
    .strictObject({
      agent_id: z.string().optional(),
      human_id: z.string().optional(),
      email: z.string().optional().describe('Gets the receipt.'),
      locale: z.string().optional().describe('The language of the receipt, such as zh-CN.'),
    })
    .optional()
    .describe('Who buys. The merchant sees this.'),
  idempotency_key: z
    .string()
    .optional()
    .describe('A random UUID. A retry with the same one returns the same payment.'),
});

export const OWN_PAYMENT = z.strictObject({
  payment_id: id.describe('The id that create_payment returned.'),
  client_secret: clientSecret,
});

export const OWN_DELIVERY = z.strictObject({
  delivery_id: id.describe('The id of a delivery from collect_delivery.'),
  client_secret: clientSecret,
});

// The results are the API's objects whole. These name the fields that an agent acts on.
const pagination = z.looseObject({ total: z.int(), next_offset: z.int().nullable() });

export const SERVICES = z.looseObject({
  data: z.array(
    z.looseObject({
      id: z.string(),
      name: z.string(),
      description: z.string(),
      status: z.string().describe('active, or deprecated if the merchant means to withdraw it.'),
      accepted_channels: z.array(z.string()),
      pricing: z.looseObject({
        one_time: z.array(
          z.looseObject({ id: z.string(), amount: minorUnits, currency: z.string() }),
        ),
      }),
    }),
  ),
  pagination,
});

export const PAYMENT = z.looseObject({
  id: z.string(),
  status: z.string().describe('pending, succeeded, failed, expired or cancelled.'),
  amount: z.looseObject({ value: minorUnits, currency: z.string() }),
  charged: z
    .looseObject({ value: minorUnits, currency: z.string() })
    .optional()
    .describe('What the wallet takes, if that is in another currency. Tell the payer.'),
  expires_at: z.string(),
});

export const NEW_PAYMENT = PAYMENT.extend({
  qr_code: z.string().describe('The text that the QR image encodes. Empty if it is free.'),
  client_secret: z.string().describe('Opens this payment and its goods. Keep it private.'),
});

export const DELIVERY = z.looseObject({ id: z.string(), status: z.string() });

export const DELIVERIES = z.looseObject({
  deliveries: z.array(
    DELIVERY.extend({
      access_url: z.string().optional().describe('Where to download the goods.'),
      error: z
        .looseObject({ code: z.string(), message: z.string() })
        .optional()
        .describe('Why its access could not be read.'),
    }),
  ),
  pagination,
});
