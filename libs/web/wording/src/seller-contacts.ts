import type { Wording } from './english.js';

/** Whom a page names, and a service of theirs by which "Find my purchases" knows them. */
export interface Shop {
  seller: {
    name: string;
    logo_url?: string | null;
    shop_url?: string | null;
    support: { email: string | null; url: string | null; phone: string | null };
  };
  service_id: string;
}

export interface Contact {
  label: string;
  text: string;
  href: string;
}

export function findPurchasesPath(shop?: Shop): string {
  return shop ? `/purchases/find/${shop.service_id}` : '/purchases/find';
}

/** A mail to the seller gets the payment's id as its subject, which is what they search by. */
export function contactsOf(
  { seller }: Pick<Shop, 'seller'>,
  words: Wording,
  paymentId?: string,
): Contact[] {
  const { email, url, phone } = seller.support;
  const contacts: Contact[] = [];
  if (email) {
    const to = email.split('@').map(encodeURIComponent).join('@');
    const subject = paymentId ? `?subject=${encodeURIComponent(paymentId)}` : '';
    contacts.push({ label: words.email, text: email, href: `mailto:${to}${subject}` });
  }
  if (phone) {
    contacts.push({ label: words.phone, text: phone, href: `tel:${phone.replace(/[^+\d]/g, '')}` });
  }
  if (url) contacts.push({ label: words.helpPage, text: new URL(url).host, href: url });
  return contacts;
}
