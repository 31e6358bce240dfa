const ID = /(?<![a-z\d])(?:(?:pi|del|sub)_[\dA-Z]{26}|re_[\dA-Z]{28})(?![A-Z\d])/;
/** As a mail program shows or copies a sender. */
const ADDRESS = /(?:<|^mailto:)([^\s<>@]+@[^\s<>@?]+)/i;
const PURCHASES_TOKEN = /(?<=\/purchases)#\S+/;

/**
 * Buyers quote whole links and lines of a mail. Only the id or the address in one is searched for,
 * which also keeps a link's secret out of the page's address.
 */
export function searchTextOf(typed: string): string {
  const text = typed.trim();
  return ID.exec(text)?.[0] ?? ADDRESS.exec(text)?.[1] ?? text.replace(PURCHASES_TOKEN, '');
}
