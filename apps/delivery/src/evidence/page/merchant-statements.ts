import { type Html, html, type HtmlPart } from '#libs/runtime/http';
import type {
  ConfirmationView,
  ShippingAddressView,
} from '../../confirmations/confirmation.dto.js';
import { type EvidenceAttachmentView, MAX_CONTENT_MIB, rasterTypeOf } from '../attachments.js';
import type { EvidenceView } from '../evidence.dto.js';
import { countText, nameText } from '../wording.js';
import { code, facts, isolated } from './parts.js';

const OMISSIONS = {
  no_room: `Left out, as a bundle holds ${MAX_CONTENT_MIB} MiB of files. Ask the merchant for it, and compare its hash.`,
  unavailable: "Left out, as the gateway's copy is lost or damaged.",
};

export function statementsPart({ confirmations, attachments }: EvidenceView): Html {
  const { entries, note } = confirmations;
  const filesOf = Map.groupBy(attachments, (attachment) => attachment.confirmation_id);
  return html`<h2>The merchant's own statements</h2>
    ${
      entries.length > 0
        ? html`<p class="note">${note}</p>`
        : html`<p>The merchant has sent no delivery confirmation for this payment.</p>`
    }
    ${entries.map((entry) => statement(entry, filesOf.get(entry.id) ?? []))}`;
}

function statement(report: ConfirmationView, files: EvidenceAttachmentView[]): Html {
  return html`<section class="statement">
    <h3>Stated at ${report.created_at}: ${nameText(report.status)} (${report.type})</h3>
    ${facts(
      ['Details', report.details],
      ['Reason', report.reason],
      ["Merchant's reference", report.merchant_reference_id],
      ['Product', report.product_description],
      ['Status changed', report.status_changed_datetime],
      ['Delivery expected', report.estimated_delivery_datetime],
      ['Next update expected', report.estimated_update_datetime],
      ['Refundable', report.refundable ? 'Yes' : 'No'],
      ['Carrier', report.carrier_type],
      ['Tracking number', report.carrier_tracking_id],
      ['Recipient', addressText(report.shipping_address)],
      ['Received by', report.received_by],
      ["Recipient's feedback", report.recipient_feedback],
    )}
    ${files.map(figure)}
  </section>`;
}

function addressText(address: ShippingAddressView): string {
  const { firstname, lastname, street, city, state, zip, country, phone, email } = address;
  return [[firstname, lastname], [street], [city, state, zip, country], [phone], [email]]
    .map((line) => line.filter(Boolean).join(' '))
    .filter(Boolean)
    .join('\n');
}

function figure(attachment: EvidenceAttachmentView): Html {
  const { filename, size, checksum } = attachment;
  return html`<figure>
    <figcaption>
      Attachment <b>${isolated(filename)}</b>, ${countText(size, 'byte')}<br />
      SHA-256 ${code(checksum)}
    </figcaption>
    ${contentOf(attachment)}
  </figure>`;
}

function contentOf({ content = '', omitted, filename }: EvidenceAttachmentView): HtmlPart {
  if (omitted) return OMISSIONS[omitted];
  const type = rasterTypeOf(content);
  if (type) return html`<img src="data:${type};base64,${content}" alt="${filename}" />`;
  // As opaque bytes, so that HTML or SVG is saved and never run.
  const url = `data:application/octet-stream;base64,${content}`;
  return html`Its content is in the JSON.
    <a href="${url}" download="${filename}">Save the file</a>`;
}
