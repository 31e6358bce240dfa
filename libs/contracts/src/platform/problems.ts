/** The most pressing first. */
export const PROBLEM_KINDS = [
  'quarantined_stream',
  'parked_event',
  'damaged_pool',
  'damaged_goods',
  'failed_delivery',
  'overdue_jobs',
  'dropped_webhook',
  'failing_webhook',
  'unmatched_bill',
] as const;

export const REMEDIES = ['retry', 'hand_over', 'dismiss'] as const;

export type ProblemKind = (typeof PROBLEM_KINDS)[number];
export type Remedy = (typeof REMEDIES)[number];

/** Those that a merchant can mend. The others are the gateway's own faults. */
export type MerchantProblemKind = Exclude<
  ProblemKind,
  'quarantined_stream' | 'parked_event' | 'overdue_jobs'
>;
