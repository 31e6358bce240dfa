import { ApiProperty } from '@nestjs/swagger';
import { presentTimestamps, ObjectView, TimeProperty } from '#libs/runtime/http';
import type { Erasure } from './erasure.decider.js';

/** It names nobody, so it can be kept as the record that the erasure was done. */
export class ErasureView extends ObjectView {
  @ApiProperty({ enum: ['running', 'completed'] })
  status!: 'running' | 'completed';

  @ApiProperty({ type: 'integer', description: "How many payments were the buyer's." })
  payments!: number;

  @ApiProperty({
    type: 'integer',
    description:
      'How many of them release 0.1.0 stored. They are hidden, but their payer and metadata stay in the event log.',
  })
  payments_in_clear!: number;

  @TimeProperty(undefined, false)
  completed_at?: string;
}

export function presentErasure(erasure: Erasure): ErasureView {
  const { livemode, requestedAt, completedAt } = erasure;
  return {
    id: erasure.erasureId,
    status: completedAt ? 'completed' : 'running',
    payments: erasure.payments,
    payments_in_clear: erasure.paymentsInClear,
    completed_at: completedAt,
    ...presentTimestamps({
      livemode,
      createdAt: requestedAt,
      updatedAt: completedAt ?? requestedAt,
    }),
  };
}
