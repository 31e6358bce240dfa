import { z } from 'zod';
import { tryParseJson } from '#libs/kernel';
import { BadNotice } from '../channel-errors.js';
import type { Notice, NoticeReply } from '../channel.js';
import type { Biller } from './credentials.js';
import { orderIdIn } from './references.js';
import { ADDRESSEE, TRANSACTION } from './transaction.js';

const CALLBACK = ADDRESSEE.extend({ ...TRANSACTION.shape, payeeProxyId: z.string() });

function reply(status: number, body: Record<string, string>): NoticeReply {
  return { status, contentType: 'application/json', body: JSON.stringify(body) };
}

/** SCB signs nothing, so a callback yields only which order to ask it about. */
export function readCallback(body: Buffer, biller: Biller): Notice {
  const parsed = CALLBACK.safeParse(tryParseJson(new TextDecoder().decode(body)));
  if (!parsed.success) {
    const field = parsed.error.issues[0]?.path[0];
    const problem = field ? `has no valid ${String(field)}` : 'is not a JSON object';
    throw new BadNotice(`The callback ${problem}.`);
  }
  const { payeeProxyId, transactionId } = parsed.data;
  if (payeeProxyId !== biller.billerId)
    throw new BadNotice("The callback's payeeProxyId is not this account's biller_id.");
  const acknowledgement = reply(200, { resCode: '00', resDesc: 'success', transactionId });
  const orderId = orderIdIn(parsed.data, biller);
  return orderId
    ? { kind: 'claim', orderId, transactionId, acknowledgement }
    : { kind: 'other', acknowledgement };
}

/** SCB defines only the reply that accepts, and sends again after any other. */
export const CALLBACK_REFUSAL = reply(400, {
  resCode: '99',
  resDesc: 'The notice was not accepted.',
});
