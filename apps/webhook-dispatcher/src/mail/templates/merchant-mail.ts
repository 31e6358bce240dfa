import {
  isMemberMail,
  type MemberMailBody,
  type MerchantMailBody,
  type MerchantMailFacts,
} from '#libs/contracts';
import { accountStatusContent } from './account-status.js';
import { CHINESE } from './chinese.js';
import { ENGLISH } from './english.js';
import { handOverContent } from './hand-over.js';
import { asHtml } from './html-layout.js';
import type { Letter, MerchantContent } from './letter.js';
import { languageOf, memberContent } from './member-mail.js';
import { inHeader, oneLine, type RenderedMail } from './render.js';
import { termsContent } from './terms.js';
import { takedownContent } from './takedown.js';
import { asText } from './text-layout.js';

const SENDER = 'ItPay';
const WORDS = { ...ENGLISH, testMode: 'Test mode: this mail was not sent.' };

/** The gateway knows a member's language, but not a merchant's. */
export function renderMerchantMail(
  body: MerchantMailBody | MemberMailBody,
  livemode: boolean,
): RenderedMail {
  const content = isMemberMail(body) ? memberContent(body) : contentOf(body);
  const language = isMemberMail(body) ? languageOf(body) : 'en';
  const subject = inHeader(content.subject);
  const letter: Letter = {
    ...content,
    subject,
    words: language === 'zh' ? CHINESE : WORDS,
    seller: SENDER,
    isTest: !livemode,
    url: body.url,
    contacts: [],
  };
  return {
    to: body.to,
    fromName: SENDER,
    language,
    subject,
    text: asText(letter),
    html: asHtml(letter),
  };
}

function contentOf(facts: MerchantMailFacts): MerchantContent {
  switch (facts.kind) {
    case 'hand_over':
      return handOverContent(facts);
    case 'low_stock':
      return lowStockContent(facts);
    case 'terms':
      return termsContent(facts);
    case 'takedown':
      return takedownContent(facts);
    case 'account_status':
      return accountStatusContent(facts);
  }
}

function lowStockContent(facts: MerchantMailFacts & { kind: 'low_stock' }): MerchantContent {
  const { available } = facts;
  const name = oneLine(facts.poolName);
  const isEmpty = available === 0;
  return {
    subject: isEmpty ? `Out of keys: ${name}` : `Low stock: ${name} has ${available} left`,
    title: isEmpty ? 'A key pool is empty' : 'A key pool is running low',
    text: isEmpty
      ? 'Buyers are told that it is sold out until you add keys.'
      : 'Add keys before it sells out.',
    action: 'Add keys',
    rows: [
      ['Key pool', name],
      ['Keys left', String(available)],
      ['Warning below', String(facts.threshold)],
    ],
    footnote: "To stop these mails, set the pool's low-stock threshold to 0.",
  };
}
