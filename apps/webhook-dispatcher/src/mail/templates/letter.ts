import type { MailWording } from './english.js';

export interface Link {
  label: string;
  /** What the reader sees of it. */
  shown: string;
  href: string;
}

/** A mail in the buyer's language, ready to be laid out as text or as HTML. */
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
  contacts: Link[];
  findUrl: string;
}
