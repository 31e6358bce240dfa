export const REPORT_TYPES = ['digital', 'physical'] as const;

export const REPORT_STATUSES = [
  'order_placed',
  'order_preparing',
  'started',
  'delivering',
  'delivered',
  'consumed',
  'waiting_user_action',
  'delayed',
  'failed_will_retry',
  'order_cancelled',
  'retry_started',
  'refund_requested',
  'refund_request_declined',
  'refund_request_accepted',
  'refund_issued',
  'cancelled_subscription',
  'substitution_requested',
  'substitution_accepted',
  'substitution_declined',
] as const;
