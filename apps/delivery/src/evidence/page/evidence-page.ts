import { type Html, html, type WebPage } from '#libs/runtime/http';
import { EVIDENCE_JWS_TYPE, type SignedEvidence } from '../evidence.js';
import {
  accessLogPart,
  deliveryPart,
  eventsPart,
  paymentPart,
  receiptPart,
  timelinePart,
} from './gateway-records.js';
import { statementsPart } from './merchant-statements.js';
import { code, facts, list } from './parts.js';
import { STYLE } from './style.js';

/** Shows nothing but the signed document, and carries that document inside it. */
export function evidencePage(signed: SignedEvidence): WebPage {
  const { document, claims } = signed;
  const { summary, delivery, issuer, livemode } = document;
  const body = html`<h1>Delivery evidence</h1>
    ${facts(
      ['Delivery', code(delivery.id)],
      ['Issued by', `The ItPay gateway at ${issuer}`],
      ['Issued', `${claims.issued_at} (all times are UTC)`],
    )}
    ${!livemode && html`<p class="warning">Test mode: the payment was simulated.</p>`}
    <h2>Summary</h2>
    <h3>What this proves</h3>
    ${list(summary.proves)}
    <h3>What it does not prove</h3>
    ${list(summary.does_not_prove)}
    ${[paymentPart, deliveryPart, timelinePart, accessLogPart, receiptPart].map((part) =>
      part(document),
    )}
    ${statementsPart(document)} ${verificationPart(signed)} ${eventsPart(document)}`;
  return { title: `Delivery evidence ${delivery.id}`, style: STYLE, body };
}

function verificationPart({ document, claims, keyId }: SignedEvidence): Html {
  const json = Buffer.from(JSON.stringify(document)).toString('base64');
  const filename = `evidence-${claims.delivery_id}.json`;
  return html`<div class="together">
    <h2>How to verify this</h2>
    <p>
      Anyone can edit a page or a printout. What the gateway signed is the JSON from which this page
      was made, so check that, and rely on it wherever the two differ.
    </p>
    <ol>
      <li>
        Get the JSON from the merchant, or from the HTML version of this page.
        <a href="data:application/json;base64,${json}" download="${filename}">Save the JSON</a>
      </li>
      <li>
        Make sure that ${code(document.issuer)} is the gateway that you trust, and fetch its keys
        from ${code(`${document.issuer}/.well-known/jwks.json`)}.
      </li>
      <li>
        With any JOSE library, verify the JSON's <code>jws</code> against those keys. Its
        <code>typ</code> must be ${code(EVIDENCE_JWS_TYPE)}.
      </li>
      <li>
        Remove <code>jws</code>, put the rest in RFC 8785 form, and take its SHA-256. That must be
        the signed <code>bundle_sha256</code>.
      </li>
      ${
        document.receipt &&
        html`<li>
          Verify <code>receipt.jws</code> against the same keys. Its <code>stream_hash</code> must
          be the hash of one of the <code>events</code>: the SHA-256 of the RFC 8785 form of its
          <code>stream</code>, <code>revision</code>, <code>id</code>, <code>type</code>,
          <code>data</code> and <code>metadata</code>. Each event's
          <code>metadata.previousHash</code> must be the hash of the one before.
        </li>`
      }
    </ol>
    ${facts(
      ['Bundle SHA-256', code(claims.bundle_sha256)],
      ['Signing key', code(keyId)],
      ['Signature (JWS)', code(document.jws)],
    )}
  </div>`;
}
