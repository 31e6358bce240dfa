import { CHINESE } from './chinese.js';
import { ENGLISH } from './english.js';
import { THAI } from './thai.js';

export const WORDINGS = { en: ENGLISH, zh: CHINESE, th: THAI };

export type LanguageCode = keyof typeof WORDINGS;

export function isLanguageCode(value: unknown): value is LanguageCode {
  return typeof value === 'string' && Object.hasOwn(WORDINGS, value);
}

/** Takes a browser's language tags, the most wanted first. */
export function preferredLanguage(tags: readonly string[]): LanguageCode {
  return tags.map((tag) => tag.trim().toLowerCase().split(/[-;]/)[0]).find(isLanguageCode) ?? 'en';
}
