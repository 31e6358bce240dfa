import { z } from 'zod';

/** Counted in bytes, the stricter reading of the limits. No character may take four. */
function text(maxBytes: number): z.ZodString {
  return z
    .string()
    .min(1)
    .refine((value) => Buffer.byteLength(value) <= maxBytes, `is above ${maxBytes} bytes`)
    .refine((value) => !/[\ud800-\udfff]/.test(value), 'has an unsupported character');
}

/** The real service wants HTTPS, which a gateway under test does not have. */
const notifyUrl = text(255).regex(/^https?:\/\/[^\s/?#]+\/[^\s?#]*$/);
const orderId = z.string().regex(/^[\w|*-]{6,32}$/);
const fen = z.int().positive();

export const NEW_ORDER = z.strictObject({
  appid: text(32),
  mchid: text(32),
  description: text(127),
  out_trade_no: orderId,
  time_expire: z.iso.datetime({ offset: true, precision: 0 }).optional(),
  attach: text(128).optional(),
  notify_url: notifyUrl,
  amount: z.strictObject({ total: fen, currency: z.literal('CNY').optional() }),
});

export const ABOUT_ORDER = z.strictObject({ mchid: text(32) });

export const NEW_REFUND = z.strictObject({
  out_trade_no: orderId,
  out_refund_no: z.string().regex(/^[\w|*@-]{1,64}$/),
  reason: text(80).optional(),
  notify_url: notifyUrl.optional(),
  amount: z.strictObject({ refund: fen, total: fen, currency: z.literal('CNY') }),
});

export const BILL_REQUEST = z.strictObject({
  bill_date: z.iso.date(),
  bill_type: z.literal('ALL').optional(),
  tar_type: z.literal('GZIP').optional(),
});

export type OrderTerms = z.infer<typeof NEW_ORDER>;
export type RefundTerms = z.infer<typeof NEW_REFUND>;
