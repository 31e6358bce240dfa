import { LICENSE_WORDINGS, type LicenseWording } from '#libs/web/wording';
import { useLanguage } from '../ui/language.js';

export function useLicenseWords(): LicenseWording {
  return LICENSE_WORDINGS[useLanguage().code];
}
