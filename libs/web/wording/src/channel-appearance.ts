import type { LanguageCode } from './languages.js';

/** How the dashboard and the buyer's pages show a payment channel. */
export interface ChannelAppearance {
  /** In charts. */
  color: string;
  /** Where the name differs from the channel's English title. */
  localNames?: Partial<Record<LanguageCode, string>>;
  /** Preselected for buyers who read this language. */
  defaultForLanguage?: LanguageCode;
  /** Buyers scan with their own bank's app, since the channel has none. */
  usesBankApp?: boolean;
  /** Neither a saved image of the code nor a link can pay it. */
  needsCamera?: boolean;
  /** A code that begins with this is also a link that opens the wallet's app. */
  appLinkPrefix?: string;
}
