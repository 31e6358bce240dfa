import type { LanguageCode } from '../languages.js';
import { CHINESE } from './chinese.js';
import { ENGLISH, type SubscriptionWording } from './english.js';
import { THAI } from './thai.js';

export type { SubscriptionWording };

export const SUBSCRIPTION_WORDINGS: Record<LanguageCode, SubscriptionWording> = {
  en: ENGLISH,
  zh: CHINESE,
  th: THAI,
};
