/** What the activity log has to show, although it changes no stream. */
export const RECORDED_ACTIONS = [
  'buyer.exported',
  'clock.accepted',
  'merchant.exported',
  'quarantined_stream.dismissed',
  'quarantined_stream.retried',
  'webhook_secret.revealed',
] as const;

export type RecordedAction = (typeof RECORDED_ACTIONS)[number];
