import { ApiProperty } from '@nestjs/swagger';
import { PROBLEM_KINDS, type ProblemKind, REMEDIES, type Remedy } from '#libs/contracts';
import { PaginationView, TimeProperty } from '#libs/runtime/http';
import { GAP_REASONS, type GapReason } from './sources/problem-source.js';

const GAPS =
  'The kinds of which there may be more problems than are shown. Check that it is empty.';

class OfKindView {
  @ApiProperty({ enum: PROBLEM_KINDS })
  kind!: ProblemKind;
}

class OfMerchantView {
  @ApiProperty({
    type: String,
    nullable: true,
    description: 'Null if it is not known whose it is.',
  })
  merchant_id!: string | null;

  @ApiProperty({ type: String, nullable: true })
  merchant_name!: string | null;

  @TimeProperty('When it began, or the oldest of them.')
  since!: string;
}

export class ProblemView extends OfMerchantView {
  @ApiProperty({ description: 'Unique within its kind.' })
  id!: string;

  @ApiProperty({ enum: PROBLEM_KINDS })
  kind!: ProblemKind;

  @ApiProperty({ type: Boolean, nullable: true, description: "Null for the gateway's own faults." })
  livemode!: boolean | null;

  @ApiProperty({ description: 'The event, delivery, blob, pool, bill, stream or lane.' })
  object_id!: string;

  @ApiProperty({ type: String, nullable: true, description: "Such as a webhook's type." })
  subject!: string | null;

  @ApiProperty({ description: 'The latest error, or its code.' })
  reason!: string;

  @ApiProperty({ enum: ['stuck', 'retrying'] })
  status!: string;

  @ApiProperty({ enum: REMEDIES, isArray: true })
  remedies!: readonly Remedy[];
}

export class ProblemGapView extends OfKindView {
  @ApiProperty({ enum: GAP_REASONS })
  reason!: GapReason;
}

export class ProblemListView {
  @ApiProperty({ type: [ProblemView] })
  data!: ProblemView[];

  @ApiProperty({ type: PaginationView })
  pagination!: PaginationView;

  @ApiProperty({ type: [ProblemGapView], description: GAPS })
  unavailable!: ProblemGapView[];
}

export class ProblemCountView extends OfKindView {
  @ApiProperty({ type: 'integer' })
  count!: number;

  @ApiProperty({ enum: REMEDIES, isArray: true })
  remedies!: readonly Remedy[];
}

export class StuckMerchantView extends OfMerchantView {
  @ApiProperty({ type: 'integer' })
  total!: number;

  @ApiProperty({ type: 'integer', description: 'How many of them are not in test mode.' })
  live!: number;

  @ApiProperty({ type: [ProblemCountView] })
  counts!: ProblemCountView[];
}

export class ProblemSummaryView {
  @ApiProperty({ type: 'integer' })
  total!: number;

  @ApiProperty({ type: [ProblemCountView], description: 'Only the kinds that have any.' })
  counts!: ProblemCountView[];

  @ApiProperty({ type: [StuckMerchantView], description: 'Those with most live problems first.' })
  merchants!: StuckMerchantView[];

  @ApiProperty({ type: [ProblemGapView], description: GAPS })
  unavailable!: ProblemGapView[];
}

export class RepairRefusalView {
  @ApiProperty({ description: "The problem's id." })
  id!: string;

  @ApiProperty()
  code!: string;

  @ApiProperty()
  message!: string;
}

export class RepairView {
  @ApiProperty({
    enum: ['done', 'queued'],
    description: '`queued` if the service has not answered within 10 seconds. It will still act.',
  })
  status!: string;

  @ApiProperty({
    type: 'integer',
    description:
      'How many problems it took on. It leaves out those that are not stuck, or are being retried.',
  })
  accepted!: number;

  @ApiProperty({ type: [RepairRefusalView] })
  refused!: RepairRefusalView[];

  @ApiProperty({ type: 'integer', description: 'How many did not fit. Ask again for them.' })
  remaining!: number;
}
