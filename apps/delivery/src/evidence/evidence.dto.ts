import { ApiProperty } from '@nestjs/swagger';
import { ChoiceField, TimeProperty } from '#libs/runtime/http';
import { AccessLogEntryView } from '../access-logs/access-log.dto.js';
import { ConfirmationView } from '../confirmations/confirmation.dto.js';
import { EvidenceAttachmentView } from './attachments.js';
import { EvidenceDeliveryView } from './delivery-section.js';
import { EvidencePaymentView } from './payment-section.js';
import { type Format, FORMATS } from './preferred-format.js';
import { StoredEventView } from './stored-event.dto.js';
import { EvidenceSummaryView } from './summary.js';
import { TimelineEntryView } from './timeline.js';

export class EvidenceQuery {
  @ChoiceField({
    description: 'Without it, `html` if the `Accept` header prefers that, and otherwise `json`.',
    of: FORMATS,
    optional: true,
  })
  format?: Format;
}

export class EvidencePartyView {
  @ApiProperty()
  id!: string;

  @ApiProperty()
  name!: string;
}

export class EvidenceReceiptView {
  @TimeProperty()
  delivered_at!: string;

  @ApiProperty()
  checksum!: string;

  @ApiProperty({ description: 'The `hash` of the event before the one that holds the receipt.' })
  stream_hash!: string;

  @ApiProperty({ description: 'Signed at the moment of delivery, over the fields beside it.' })
  jws!: string;
}

export class EvidenceAccessLogView {
  @ApiProperty({ type: [AccessLogEntryView], description: 'Oldest first.' })
  entries!: AccessLogEntryView[];

  @ApiProperty({ type: 'integer', description: 'How many entries the gateway has.' })
  total!: number;

  @ApiProperty({ description: 'Whether that is more than a bundle takes.' })
  truncated!: boolean;

  @ApiProperty({ type: 'integer' })
  retention_days!: number;

  @ApiProperty({ description: 'What may be missing, in English.' })
  note!: string;
}

class EvidenceConfirmationsView {
  @ApiProperty({ enum: ['merchant'] })
  stated_by!: string;

  @ApiProperty()
  note!: string;

  @ApiProperty({ type: [ConfirmationView], description: "The whole payment's, oldest first." })
  entries!: ConfirmationView[];
}

export class EvidenceView {
  @ApiProperty({ description: "The gateway's public URL." })
  issuer!: string;

  @ApiProperty()
  livemode!: boolean;

  @ApiProperty({ type: EvidenceSummaryView })
  summary!: EvidenceSummaryView;

  @ApiProperty({ type: EvidencePartyView })
  merchant!: EvidencePartyView;

  @ApiProperty({ type: EvidencePartyView, description: 'Under its present name.' })
  service!: EvidencePartyView;

  @ApiProperty({ type: EvidencePaymentView })
  payment!: EvidencePaymentView;

  @ApiProperty({ type: EvidenceDeliveryView })
  delivery!: EvidenceDeliveryView;

  @ApiProperty({ type: EvidenceReceiptView, required: false })
  receipt?: EvidenceReceiptView;

  @ApiProperty({ type: [TimelineEntryView] })
  timeline!: TimelineEntryView[];

  @ApiProperty({ type: EvidenceAccessLogView })
  access_log!: EvidenceAccessLogView;

  @ApiProperty({ type: EvidenceConfirmationsView })
  confirmations!: EvidenceConfirmationsView;

  @ApiProperty({ type: [StoredEventView], description: "The delivery's whole stream." })
  events!: StoredEventView[];

  @ApiProperty({ type: [EvidenceAttachmentView], description: "The confirmations' files." })
  attachments!: EvidenceAttachmentView[];

  @ApiProperty({
    description:
      'Of type `itpay-evidence+jws`. Its `bundle_sha256` is the SHA-256 of the RFC 8785 form of all the other fields.',
  })
  jws!: string;
}
