import type { Contact } from '#libs/web/wording';
import type { MailWording } from './english.js';

/** A mail in its reader's language, ready to be laid out as text or as HTML. */
export interface Letter {
  words: MailWording;
  subject: string;
  seller: string;
  isTest: boolean;
  title: string;
  text: string;
  note?: string;
  action: string;
  url: string;
  rows: [label: string, value: string][];
  footnote: string;
  contacts: Contact[];
  /** Unset in a mail to the merchant, which has no footer about the seller. */
  findUrl?: string;
}

/** What sets one kind of mail to a merchant apart from the others. */
export type MerchantContent = Pick<
  Letter,
  'subject' | 'title' | 'text' | 'note' | 'action' | 'rows' | 'footnote'
>;
