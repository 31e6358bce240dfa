/** Each file of a mode's folder that holds one object, with the route that gives it. */
export const OBJECTS: Record<string, string> = {
  'shop.json': '/v1/merchant/shop',
  'balance.json': '/v1/reconciliation/balance',
  'settlement.json': '/v1/merchant/settlement',
};

export interface ExportedList {
  path: string;
  /** Fields that are added to each row, each from the list at that path below the row. */
  nested?: Record<string, string>;
  /** Each row is read again by its id, since the list leaves something out. */
  inDetail?: true;
}

/** Each file of a mode's folder that holds a list. */
export const LISTS: Record<string, ExportedList> = {
  'services.jsonl': { path: '/v1/services' },
  'goods.jsonl': { path: '/v1/goods' },
  'images.jsonl': { path: '/v1/images' },
  'stock.jsonl': { path: '/v1/stock' },
  'key-pools.jsonl': { path: '/v1/key-pools' },
  'coupons.jsonl': { path: '/v1/coupons' },
  'payments.jsonl': { path: '/v1/payment-intents', nested: { confirmations: 'confirmations' } },
  'refunds.jsonl': { path: '/v1/refunds' },
  'subscriptions.jsonl': { path: '/v1/subscriptions' },
  'deliveries.jsonl': { path: '/v1/deliveries', nested: { access_log: 'access-logs' } },
  'editions.jsonl': { path: '/v1/editions' },
  'licenses.jsonl': { path: '/v1/licenses', inDetail: true },
  'erasures.jsonl': { path: '/v1/buyers/erasures' },
  'ledger.jsonl': { path: '/v1/reconciliation/ledger' },
  'statements.jsonl': { path: '/v1/reconciliation/statements' },
  'withdrawals.jsonl': { path: '/v1/withdrawals' },
  'bills.jsonl': { path: '/v1/reconciliation/bills' },
  'channels.jsonl': { path: '/v1/channels' },
  'members.jsonl': { path: '/v1/members' },
  'activity.jsonl': { path: '/v1/activity' },
  'api-keys.jsonl': { path: '/v1/api-keys' },
  'webhook-endpoints.jsonl': { path: '/v1/webhook-endpoints' },
  'webhooks.jsonl': { path: '/v1/webhooks/logs' },
  'mail.jsonl': { path: '/v1/mail' },
};
