import { SUBSCRIPTION_WORDINGS, type SubscriptionWording } from '#libs/web/wording';
import { useLanguage } from '../ui/language.js';

export function useSubscriptionWords(): SubscriptionWording {
  return SUBSCRIPTION_WORDINGS[useLanguage().code];
}
