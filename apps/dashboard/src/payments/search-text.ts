const ID_IN_LINK = /\b(?:pi|del)_[0-9A-Z]{26}/;

/** Buyers quote whole links. Only the id in one is searched for, so its secret stays out of the address. */
export function searchTextOf(typed: string): string {
  const text = typed.trim();
  const hasSecret = /^https?:\/\/|_secret_/.test(text);
  return (hasSecret ? ID_IN_LINK.exec(text)?.[0] : undefined) ?? text;
}
