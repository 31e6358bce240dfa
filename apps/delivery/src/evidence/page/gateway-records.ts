import { type Html, html } from '#libs/runtime/http';
import type { EvidenceView } from '../evidence.dto.js';
import { moneyText, nameText } from '../wording.js';
import { code, facts, isolated, table } from './parts.js';

export function paymentPart({ merchant, service, payment }: EvidenceView): Html {
  return html`<h2>Payment</h2>
    ${facts(
      ['Payment', code(payment.id)],
      ['Merchant', [isolated(merchant.name), ' ', code(merchant.id)]],
      ['Service', isolated(service.name)],
      ['Description', payment.description],
      ['Quantity', payment.quantity],
      ['Subtotal', payment.subtotal && moneyText(payment.subtotal)],
      ['Discount', payment.discount && moneyText(payment.discount.amount)],
      ['Coupon', code(payment.discount?.code)],
      ['Amount', moneyText(payment.amount)],
      ['Charged as', payment.charged && moneyText(payment.charged)],
      ['Channel', payment.channel],
      ['Payer, as given', payment.payer.human_id],
      ["Payer's agent, as given", payment.payer.agent_id],
      ['Subscription', code(payment.subscription_id)],
      ['Requested', payment.created_at],
      ['Paid', [payment.succeeded_at, payment.late && ', after expiry or cancellation']],
      ['Refunded', moneyText(payment.amount_refunded)],
    )}
    ${payment.refunds.length > 0 && html`<h3>Refunds</h3>`}
    ${table(
      payment.refunds,
      { title: 'Requested', cell: (refund) => refund.requested_at, tight: true },
      { title: 'Amount', cell: (refund) => moneyText(refund.amount), tight: true },
      { title: 'Status', cell: (refund) => refund.status, tight: true },
      { title: 'Refund and reason', cell: (refund) => [code(refund.id), '\n', refund.reason] },
    )}`;
}

export function deliveryPart({ delivery }: EvidenceView): Html {
  const { goods, items = [] } = delivery;
  return html`<h2>Delivery</h2>
    ${facts(
      ['Kind', delivery.type],
      ['Status', delivery.status],
      ['Order status', delivery.order_status],
      ['Goods', goods.type],
      ['File name', goods.filename],
      ['SHA-256', code(goods.checksum)],
      ['Downloads made', delivery.downloads],
      ['Downloads allowed', goods.max_downloads],
      ['Ordered', delivery.created_at],
      ['Access valid until', delivery.access_expires_at],
      ['Confirmed', delivery.confirmed_at],
      ['Expired', delivery.expired_at],
      ['Revoked', delivery.revoked_at],
      ['Reason for revoking', delivery.revocation_reason],
      ['Failure', delivery.failure_code],
    )}
    ${items.length > 0 && html`<h3>Items</h3>`}
    ${table(
      items,
      { title: 'Item', cell: (item) => item.name },
      { title: 'Quantity', cell: (item) => item.quantity, tight: true },
      { title: 'Status', cell: (item) => item.status, tight: true },
      { title: 'Missing', cell: (item) => item.shortfall, tight: true },
      { title: 'Error', cell: (item) => item.error },
    )}`;
}

export function timelinePart({ timeline }: EvidenceView): Html {
  return html`<h2>Timeline</h2>
    ${table(
      timeline,
      { title: 'Time', cell: (entry) => entry.time, tight: true },
      { title: 'What happened', cell: (entry) => entry.description },
    )}`;
}

export function accessLogPart({ access_log: { entries, note } }: EvidenceView): Html {
  return html`<h2>Access log</h2>
    <p class="note">${note}</p>
    ${
      table(
        entries,
        { title: 'Time', cell: (entry) => entry.timestamp, tight: true },
        {
          title: 'Address and user agent',
          cell: (entry) => [entry.ip_address, '\n', html`<small>${entry.user_agent}</small>`],
        },
        { title: 'Method', cell: (entry) => entry.method, tight: true },
        { title: 'Outcome', cell: (entry) => nameText(entry.outcome) },
        { title: 'Bytes', cell: (entry) => entry.bytes_served.toLocaleString('en'), tight: true },
      ) || html`<p>No requests are on record.</p>`
    }`;
}

export function receiptPart({ receipt }: EvidenceView): Html {
  return html`<div class="together">
    <h2>Receipt</h2>
    ${
      receipt
        ? facts(
            ['Delivered', receipt.delivered_at],
            ['SHA-256 of the goods', code(receipt.checksum)],
            ['Stream hash', code(receipt.stream_hash)],
            ['Signature (JWS)', code(receipt.jws)],
          )
        : html`<p>There is none: the gateway has not recorded these goods as delivered.</p>`
    }
  </div>`;
}

export function eventsPart({ events, receipt }: EvidenceView): Html {
  const mark = (hash: string): Html | false =>
    hash === receipt?.stream_hash && html`<br /><b>The receipt's stream hash</b>`;
  return html`<h2>Stored events</h2>
    <p class="note">Each event's hash covers the one before it. The JSON has them in full.</p>
    ${table(
      events,
      { title: 'No.', cell: (event) => event.revision, tight: true },
      { title: 'Type', cell: (event) => event.type, tight: true },
      { title: 'Hash', cell: ({ hash }) => [code(hash), mark(hash)] },
    )}`;
}
