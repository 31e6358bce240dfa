/**
 * The suite's files that run one after another on one gateway, since starting one takes longer than
 * most files do. A group has the settings of all its files. A file that moves the clock goes last.
 */
export const GROUPS = {
  sales: ['sale', 'search', 'links', 'fulfillment', 'spreadsheets', 'reissues', 'bundles'],
  licenses: ['license-subscriptions', 'licenses'],
  pools: ['catalogue', 'key-pools', 'key-files', 'damaged-pools'],
  buyers: ['buyer-data', 'purchases'],
  proofs: ['resume', 'confirmations', 'evidence', 'payment-links', 'audit', 'activity'],
  accounts: [
    'services',
    'after-sale-settings',
    'keys',
    'sign-in',
    'members',
    'events',
    'payments',
    'channels',
    'webhook-endpoints',
    'books',
  ],
  traffic: ['sources', 'input', 'bills', 'webhooks'],
  offers: [
    'prices',
    'stock',
    'coupons',
    'free-copies',
    'conversion',
    'share-links',
    'bill-files',
    'editions',
    'subscribers',
    'trials',
  ],
  // The first needs to be the only one with a problem.
  repairs: ['stuck-merchant', 'problems'],
  shop: [
    'shop',
    'images',
    'terms',
    'storage-quota',
    'takedowns',
    'merchant-search',
    'no-code-shop',
    'merchant-export',
    'suspension',
  ],
  access: ['oidc', 'operator-tokens'],
  recovery: [
    'goods',
    'damaged-downloads',
    'download-again',
    'shortfall',
    'buyer-pages',
    'channel-accounts',
  ],
};
