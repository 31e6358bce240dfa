import { z } from 'zod';
import { formatMajorUnits } from '#libs/money';
import { ChannelRefusal, OutcomeUnknown } from '../channel-errors.js';
import type { Order } from '../channel.js';
import { BAHT } from './baht.js';
import { bangkokTimestamp } from './bangkok-time.js';
import { checkQr } from './bill-payment-qr.js';
import type { ScbAccount } from './credentials.js';
import { MalformedQr } from './emvco.js';
import { referencesOf } from './references.js';
import { readData, RESULT_CODE, type ScbClient } from './scb-client.js';

/** EMVCo's limit. */
const MAX_QR_LENGTH = 512;

// Version 2 wraps the QR service's own result, which can be a failure, in a successful reply.
const DECLINED = z.object({
  success: z.literal(false),
  code: RESULT_CODE,
  message: z.string().nullish(),
  moreInfo: z.string().nullish(),
});
const CODE = z.object({ qrRawData: z.string().max(MAX_QR_LENGTH) });
// SCB's reference shows version 2's code in that wrapper. Integrations read it bare, as in version 1.
const WRAPPED = z.object({ success: z.literal(true), data: CODE });

const NO_VERSION_2 =
  'If SCB gave you only version 1 of its QR code API, set credentials.qr_api to v1.';

function requestFor(order: Order, account: ScbAccount): string {
  const amount = formatMajorUnits(order.amount);
  const bill = {
    qrType: 'PP',
    ppType: 'BILLERID',
    ppId: account.billerId,
    ...referencesOf(order.id, account),
  };
  if (account.qrApi === 'v1') return JSON.stringify({ amount, ...bill });
  const limits = { numberOfTimes: 1, expiryDate: bangkokTimestamp(order.expiresAt) };
  // The amount is a JSON number with two decimals, which JSON.stringify cannot write.
  return `{"amount":${amount},${JSON.stringify({ ...bill, ...limits }).slice(1)}`;
}

/** Asking twice gives two codes with the same references, so an inquiry finds a payment of either. */
export async function createQr(
  client: ScbClient,
  account: ScbAccount,
  order: Order,
): Promise<string> {
  const { value, currency } = order.amount;
  if (currency !== BAHT)
    throw new ChannelRefusal('wrong_currency', `PromptPay takes only ${BAHT}, not ${currency}.`);
  // A code with no amount would let the payer choose one.
  if (value <= 0) throw new ChannelRefusal('wrong_amount', 'PromptPay takes at least 0.01 baht.');

  const data = await client.call({
    purpose: 'for a QR code',
    path: `/${account.qrApi}/payment/qrcode/create`,
    ifNotOffered: account.qrApi === 'v2' ? NO_VERSION_2 : undefined,
    body: requestFor(order, account),
  });
  const declined = DECLINED.safeParse(data).data;
  if (declined) {
    const { code, message, moreInfo } = declined;
    const cause = client.quote(`${message ?? 'no reason given'} ${moreInfo ?? ''}`);
    throw new ChannelRefusal(code, `SCB made no QR code: ${cause} (code ${code}).`);
  }
  const { qrRawData } = WRAPPED.safeParse(data).data?.data ?? readData(CODE, data, 'QR reply');
  try {
    checkQr(qrRawData, order, account);
  } catch (error) {
    if (!(error instanceof MalformedQr)) throw error;
    throw new OutcomeUnknown(`The QR code from SCB ${error.message}, so it was not used.`);
  }
  return qrRawData;
}
