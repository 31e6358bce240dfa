/** Enough for its owner to know it, and to see a mistyped domain. The length is hidden too. */
export function maskEmail(address: string): string {
  const at = address.lastIndexOf('@');
  const [first, second] = address.slice(0, at);
  return `${second === undefined ? '' : first}•••${address.slice(at)}`;
}
