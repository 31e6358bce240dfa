import type { Schemas } from '#libs/sdk/api-types';

/** What each part of a merchant's page is given. */
export interface PanelProps {
  merchant: Schemas['MerchantView'];
}
