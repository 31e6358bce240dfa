const GMAIL = ['gmail.com', 'googlemail.com'];

/** The same for addresses that reach one mailbox: in any case, with any +tag, and Gmail's with any dots. */
export function mailboxOf(email: string): string {
  const address = email.trim().toLowerCase();
  const at = address.lastIndexOf('@');
  const [name, domain] = [address.slice(0, at).replace(/(?<=.)\+.*/, ''), address.slice(at + 1)];
  return GMAIL.includes(domain) ? `${name.replaceAll('.', '')}@gmail.com` : `${name}@${domain}`;
}
