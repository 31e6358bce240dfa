/** The path of the gateway's public URL, with no slash at its end. The gateway writes it into the page. */
export const ROOT = document.documentElement.dataset.root ?? '';

/** Unlike `crypto.randomUUID`, this also works on a page that is not served over HTTPS. */
export function newIdempotencyKey(): string {
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');
}
