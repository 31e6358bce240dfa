import type { MailBody } from '#libs/contracts';
import type { SellerView } from '#libs/domain/directory';
import { contactsOf, type LanguageCode, preferredLanguage, WORDINGS } from '#libs/web/wording';
import { CHINESE } from './chinese.js';
import { contentOf, type Row } from './content.js';
import { ENGLISH, type MailWording } from './english.js';
import { asHtml } from './html-layout.js';
import type { Letter } from './letter.js';
import { asText } from './text-layout.js';
import { THAI } from './thai.js';

const MAIL_WORDINGS: Record<LanguageCode, MailWording> = { en: ENGLISH, zh: CHINESE, th: THAI };

/** What every kind of mail says, beside its own facts. */
export interface MailContext {
  seller: Pick<SellerView, 'name' | 'support'>;
  serviceName?: string;
  livemode: boolean;
  paymentIntentId?: string;
  subscriptionId?: string;
  /** The seller's "Find my purchases" page. */
  findUrl: string;
}

export interface RenderedMail {
  to: string;
  fromName: string;
  replyTo?: string;
  language: string;
  subject: string;
  text: string;
  html: string;
}

export function renderMail(body: MailBody, context: MailContext): RenderedMail {
  const language = preferredLanguage([body.locale?.replace('_', '-') ?? '']);
  const words = MAIL_WORDINGS[language];
  const content = contentOf(body, words, WORDINGS[language].intervals, context.serviceName);
  const seller = oneLine(context.seller.name);
  const { support } = context.seller;
  const rows: Row[] = [
    ...content.rows,
    [words.paymentId, context.paymentIntentId],
    [words.subscriptionId, context.subscriptionId],
  ];
  const letter: Letter = {
    ...content,
    words,
    seller,
    subject: inHeader(content.subject(seller)),
    isTest: !context.livemode,
    note: content.note
      ?.trim()
      .split(/\r\n?|\n/)
      .map(oneLine)
      .join('\n'),
    url: body.url,
    rows: rows.flatMap(([label, value]) => (value ? [[label, oneLine(value)]] : [])),
    footnote: words.keepPrivate,
    contacts: contactsOf(context, WORDINGS[language], context.paymentIntentId),
    findUrl: context.findUrl,
  };
  return {
    to: body.to,
    fromName: inHeader(seller),
    replyTo: support.email ?? undefined,
    language,
    subject: letter.subject,
    text: asText(letter),
    html: asHtml(letter),
  };
}

/** Mail clients decode `=?…?=` in a header, and that could spell what `oneLine` took out. */
export function inHeader(text: string): string {
  return text.replaceAll('=?', '= ?');
}

/** So that nobody's text can start a line of its own, or reverse the words that follow it. */
export function oneLine(text: string): string {
  return text
    .replace(/\p{Bidi_Control}/gu, '')
    .replace(/[\p{Cc}\p{Zl}\p{Zp} ]+/gu, ' ')
    .trim();
}
