/** What the activity log has to show, and cannot take from another event. */
export const RECORDED_ACTIONS = [
  'buyer.exported',
  'clock.accepted',
  // Its event is on a `call` stream, and to follow those would cost every sale.
  'mail.resent',
  'merchant.exported',
  'quarantined_stream.dismissed',
  'quarantined_stream.retried',
  'webhook_secret.revealed',
] as const;

export type RecordedAction = (typeof RECORDED_ACTIONS)[number];
