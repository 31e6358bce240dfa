import type { LanguageCode } from '../languages.js';
import { CHINESE } from './chinese.js';
import { ENGLISH, type ShopWording } from './english.js';
import { THAI } from './thai.js';

export type { ShopWording };

export const SHOP_WORDINGS: Record<LanguageCode, ShopWording> = {
  en: ENGLISH,
  zh: CHINESE,
  th: THAI,
};
