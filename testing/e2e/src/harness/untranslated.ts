import type { Page } from 'playwright-core';

/** Brands, formats, units and abbreviations that a Chinese console leaves in Latin letters. */
const KEPT = new Set(
  `ItPay PromptPay ZamaPay SCB Steam Excel WPS Webhook Standard Webhooks AI API APIv3 APPID AppID PID ID Ref3 RSA2 SDK
  HTTP HTTPS URL IP CIDR SHA JSON CSV PDF EPUB PNG JPEG WebP GIF UTF GBK Logo UTC GMT CNY USD THB JPY US kB MB GB v1 v2`.split(
    /\s+/,
  ),
);

/** Addresses, ids, file names, event types, time zones, a key's ending, and a foreign console's name for a field. */
const VERBATIM =
  /https?:\/\/[!-~]*|[\w.+-]+@[\w.-]+|\w*_[\w…<>.]*|\w*\.[a-z*][\w.]*|\b[A-Z]\w+\/\w+|[\da-f-]{36,}|(?<=尾号为 )\w{4}|（(API Key|API Secret|Biller ID)）/g;

/** All that a reader or a screen reader gets, but for code, raw times and actors, and what is marked as English. */
const READ_TEXTS = `(() => {
  const texts = [document.title];
  for (const element of document.body.querySelectorAll('*')) {
    if (element.closest('code, pre, noscript, textarea, .id, body [lang=en]')) continue;
    for (const node of element.childNodes) if (node.nodeType === Node.TEXT_NODE) texts.push(node.data);
    for (const name of ['aria-label', 'placeholder', 'alt']) texts.push(element.getAttribute(name) ?? '');
    if (!element.matches('[title*=":"], [title=anonymous]')) texts.push(element.getAttribute('title') ?? '');
  }
  return texts;
})()`;

/** The page's texts that have an English word in them. */
export async function untranslated(page: Page) {
  const isEnglish = (word: string) => /^[a-z]{2}/i.test(word) && !KEPT.has(word);
  const texts = await page.evaluate<string[]>(READ_TEXTS);
  return [...new Set(texts)].filter((text) =>
    text
      .replace(VERBATIM, ' ')
      .match(/[a-z\d]+/gi)
      ?.some(isEnglish),
  );
}
