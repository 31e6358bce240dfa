import type { MailFacts } from '#libs/contracts';
import type { MailContext } from './render.js';

const AT = '2027-03-01T18:30:00Z';
const PAYMENT_ID = 'pi_01JZ8Q4T6W9XKC3M5N7P2R4S6V';
const url = `https://pay.example/checkout/${PAYMENT_ID}#${PAYMENT_ID}_secret_0123456789abcdef0123456789abcdef`;
const amount = { value: 1999, currency: 'USD' };
const charged = { value: 14_393, currency: 'CNY' };
const plan = { planName: 'Studio', amount, interval: 'monthly' };
const description = 'Field guide to ferns';

export const SAMPLES: { [Kind in MailFacts['kind']]: MailFacts & { kind: Kind } } = {
  receipt: { kind: 'receipt', url, description, amount, charged, paidAt: AT, delivers: true },
  reissue: { kind: 'reissue', url, filename: 'ferns.pdf' },
  key_replaced: { kind: 'key_replaced', url },
  edition: { kind: 'edition', url, filename: 'ferns-2.pdf', note: 'Ten new plates.\nA new index.' },
  refund: { kind: 'refund', url, description, amount, charged, isFull: false },
  trial: { kind: 'trial', url, endsAt: AT, ...plan },
  renewal_coming: { kind: 'renewal_coming', url, dueAt: AT, ...plan },
  renewal_due: { kind: 'renewal_due', url, payBy: AT, ...plan },
  subscription: { kind: 'subscription', url, planName: plan.planName },
  purchases: { kind: 'purchases', url, expiresAt: AT },
};

export const CONTEXT: MailContext = {
  seller: {
    name: 'Fern Press',
    support: {
      email: 'help@fern.example',
      url: 'https://fern.example/help',
      phone: '+66 2 123 4567',
    },
  },
  serviceName: description,
  livemode: true,
  paymentIntentId: PAYMENT_ID,
  findUrl: 'https://pay.example/purchases/find/0197a3c2-7b1e-7c44-9d2a-5e8f10b6c7d3',
};
