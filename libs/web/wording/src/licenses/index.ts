import type { LanguageCode } from '../languages.js';
import { CHINESE } from './chinese.js';
import { ENGLISH, type LicenseWording } from './english.js';
import { THAI } from './thai.js';

export type { LicenseWording };

export const LICENSE_WORDINGS: Record<LanguageCode, LicenseWording> = {
  en: ENGLISH,
  zh: CHINESE,
  th: THAI,
};
