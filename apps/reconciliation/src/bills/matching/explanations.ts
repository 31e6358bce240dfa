import { type Finding, type FindingKind, typeOf } from './findings.js';

interface Explanation {
  meaning: string;
  advice: string;
}

type Explain = (finding: Finding) => Explanation;

const WHOLE_BILL =
  'If the channel has it, get the whole bill again: this one is cut short or was made too early.';

function awaited(what: string, reason: string): Explanation {
  return {
    meaning: `This bill lacks the ${what}, but ${reason}, so another day's bill may have it.`,
    advice: 'Nothing yet. Once you have that bill, the gateway matches this day again.',
  };
}

function repeatedRow(what: string): Explanation {
  return {
    meaning: `The bill lists this ${what} more than once.`,
    advice: `Get the bill from the channel again. If the row is still repeated, ask the channel whether the ${what} was made twice.`,
  };
}

const OF_PAYMENTS: Record<FindingKind, Explain> = {
  amount_differs: () => ({
    meaning: 'The channel took another amount than the gateway recorded for this payment.',
    advice:
      "Look up the order at the channel. If the bill is right, settle the difference with the buyer yourself: your reports keep the gateway's amount.",
  }),
  status_differs: ({ entry }) =>
    entry?.status === 'pending'
      ? {
          meaning:
            'The channel took the money, but the gateway still waits for this payment, so the buyer has no goods.',
          advice:
            'Match again in a few minutes. If the payment lists unexpected money, the buyer paid a wrong amount: return it at the channel.',
        }
      : {
          meaning:
            'The channel took the money, but the payment ended unpaid at the gateway, so the buyer has no goods.',
          advice:
            'Return the money at the channel, or send the goods yourself. The gateway cannot refund a payment that did not succeed.',
        },
  duplicate: ({ row, entry }) =>
    row?.transactionId && entry?.transactionId && row.transactionId !== entry.transactionId
      ? {
          meaning: 'The buyer paid this order again, and the gateway counted only one payment.',
          advice:
            'Return this transaction at the channel. Do not refund the payment in the gateway, which would take back the goods.',
        }
      : repeatedRow('payment'),
  missing_in_bill: () => ({
    meaning: "The gateway counted this payment as paid, but the channel's bill does not have it.",
    advice: `Look up the order at the channel. ${WHOLE_BILL} If not, ask the channel where the money is.`,
  }),
  missing_in_gateway: () => ({
    meaning:
      'The channel took this payment, but the gateway has no such order. It may be a sale by another of your shops on the same account.',
    advice:
      'If it is, do nothing. Otherwise look up the order at the channel to find the buyer, and return the money there.',
  }),
  awaiting_bill: () => awaited('payment', 'it was made close to midnight'),
};

const OF_REFUNDS: Record<FindingKind, Explain> = {
  amount_differs: () => ({
    meaning: 'The channel gave back another amount than the gateway recorded for this refund.',
    advice:
      "Look up the refund at the channel. If the bill is right, settle the difference with the buyer yourself: your reports keep the gateway's amount.",
  }),
  status_differs: ({ entry }) =>
    entry?.status === 'failed'
      ? {
          meaning: 'The channel gave the money back, but the gateway has this refund as failed.',
          advice:
            "Do not refund it again. If the buyer should lose the goods, revoke the payment's deliveries.",
        }
      : {
          meaning: 'The channel gave the money back, but the refund is still open at the gateway.',
          advice:
            'Do not refund it again. If the refund waits for you, record it as succeeded. Then match again.',
        },
  duplicate: () => repeatedRow('refund'),
  missing_in_bill: () => ({
    meaning: "The gateway counted this refund as made, but the channel's bill does not have it.",
    advice: `Look up the refund at the channel. ${WHOLE_BILL} If not, ask the channel whether the buyer got the money.`,
  }),
  missing_in_gateway: ({ paymentIntentId }) =>
    paymentIntentId
      ? {
          meaning:
            'This payment was refunded at the channel, and the gateway has no refund with that id.',
          advice:
            "Do not refund it again. If the buyer should lose the goods, revoke the payment's deliveries.",
        }
      : {
          meaning:
            'The channel refunded an order that the gateway does not have. It may be a sale by another of your shops on the same account.',
          advice: 'If it is, do nothing. Otherwise ask the channel who made the refund.',
        },
  awaiting_bill: () => awaited('refund', 'it was requested on another day or close to midnight'),
};

export function explain(finding: Finding): Explanation {
  return (typeOf(finding) === 'payment' ? OF_PAYMENTS : OF_REFUNDS)[finding.kind](finding);
}
