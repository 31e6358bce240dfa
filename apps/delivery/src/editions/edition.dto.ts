import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import {
  ChecksumField,
  CreateRequest,
  FailureView,
  ObjectView,
  PageQuery,
  presentTimestamps,
  TextField,
  TimeProperty,
} from '#libs/runtime/http';
import { type Edition, EDITION_STATUSES } from './edition.state.js';

export class CreateEditionRequest extends CreateRequest {
  @TextField({ description: 'The service whose present file is offered.', max: 64 })
  service_id!: string;

  @ChecksumField({
    description: "Which of the service's files is offered. Required if it delivers several.",
    optional: true,
  })
  checksum?: string;

  @TextField({
    description:
      "Only this price's or plan's buyers. By default, those of all that now include the file.",
    max: 64,
    optional: true,
  })
  price_id?: string;

  @TextField({
    description: 'What is new. It goes into the mail to buyers.',
    max: 1000,
    optional: true,
  })
  note?: string;
}

export class ListEditionsQuery extends PageQuery {
  @TextField({ description: "Only this service's editions.", max: 64, optional: true })
  service_id?: string;
}

class EditionGoodsView {
  @ApiProperty()
  checksum!: string;

  @ApiPropertyOptional({ type: String })
  filename?: string;
}

export class EditionView extends ObjectView {
  @ApiProperty()
  service_id!: string;

  @ApiProperty({ enum: EDITION_STATUSES })
  status!: string;

  @ApiProperty({ type: EditionGoodsView })
  goods!: EditionGoodsView;

  @ApiPropertyOptional({
    type: [String],
    description: 'The listed prices and plans whose buyers it is for.',
  })
  price_ids?: string[];

  @ApiPropertyOptional({ type: String })
  note?: string;

  @ApiProperty({ type: 'integer', description: "The service's earlier payments that succeeded." })
  total!: number;

  @ApiProperty({ type: 'integer', description: 'Those that have got a new delivery.' })
  offered!: number;

  @ApiProperty({ type: 'integer', description: 'Those that are owed none.' })
  skipped!: number;

  @ApiProperty({ type: 'integer', description: 'Those whose delivery could not be made.' })
  failed!: number;

  @ApiPropertyOptional({ type: FailureView })
  failure?: FailureView;

  @TimeProperty('From then on the counts are final.', false)
  ended_at?: string;
}

export function presentEdition(edition: Edition): EditionView {
  const { status, fulfillment, offered, skipped, failed } = edition;
  // A payment that was pending at the start counts too, if it succeeds before its turn.
  const done = offered + skipped + failed;
  return {
    id: edition.editionId,
    service_id: edition.serviceId,
    status,
    goods: { checksum: fulfillment.checksum, filename: fulfillment.filename },
    price_ids: edition.audience?.priceIds,
    note: edition.note,
    total: Math.max(edition.total, done),
    offered,
    skipped,
    failed,
    failure: edition.failure,
    ended_at: edition.endedAt,
    ...presentTimestamps({ ...edition, createdAt: edition.startedAt }),
  };
}
