import type { MerchantMailBody } from '#libs/contracts';
import { ENGLISH } from './english.js';
import { asHtml } from './html-layout.js';
import type { Letter } from './letter.js';
import { inHeader, oneLine, type RenderedMail } from './render.js';
import { asText } from './text-layout.js';

const SENDER = 'ItPay';
const WORDS = { ...ENGLISH, testMode: 'Test mode: this mail was not sent.' };

/** In English, since the gateway does not know a merchant's language. */
export function renderMerchantMail(body: MerchantMailBody, livemode: boolean): RenderedMail {
  const { to, url, available } = body;
  const name = oneLine(body.poolName);
  const isEmpty = available === 0;
  const letter: Letter = {
    words: WORDS,
    seller: SENDER,
    isTest: !livemode,
    subject: inHeader(
      isEmpty ? `Out of keys: ${name}` : `Low stock: ${name} has ${available} left`,
    ),
    title: isEmpty ? 'A key pool is empty' : 'A key pool is running low',
    text: isEmpty
      ? 'Buyers are told that it is sold out until you add keys.'
      : 'Add keys before it sells out.',
    action: 'Add keys',
    url,
    rows: [
      ['Key pool', name],
      ['Keys left', String(available)],
      ['Warning below', String(body.threshold)],
    ],
    footnote: "To stop these mails, set the pool's low-stock threshold to 0.",
    contacts: [],
  };
  const { subject } = letter;
  return {
    to,
    fromName: SENDER,
    language: 'en',
    subject,
    text: asText(letter),
    html: asHtml(letter),
  };
}
