import { ApiProperty } from '@nestjs/swagger';
import type { Delivery } from '#libs/contracts';
import type { EvidenceDeliveryView } from './delivery-section.js';
import { type History, isPayer } from './timeline.js';
import { countText, moneyText } from './wording.js';

export class EvidenceSummaryView {
  @ApiProperty({ type: [String], description: 'What the gateway itself saw.' })
  proves!: string[];

  @ApiProperty({ type: [String] })
  does_not_prove!: string[];
}

type Findings = Partial<EvidenceSummaryView>;

/** Says what counts against the merchant as plainly as what counts for it. */
export function summaryOf(
  delivery: Delivery,
  section: EvidenceDeliveryView,
  history: History,
): EvidenceSummaryView {
  const findings = [
    ofPayment(delivery, history),
    ofHandover(delivery, section),
    ofConfirmation(delivery, history),
    ofReissues(delivery),
    ofRefundsAndRevocation(delivery, history),
  ];
  return {
    proves: findings.flatMap(({ proves = [] }) => proves),
    does_not_prove: [
      ...findings.flatMap(({ does_not_prove = [] }) => does_not_prove),
      "That the goods were as described, or that the merchant's own statements are true.",
    ],
  };
}

function ofPayment({ livemode }: Delivery, { payment }: History): Findings {
  if (payment.amount.value === 0) {
    const what = payment.discount ? 'A coupon gave a free copy' : 'A free trial began';
    return { proves: [`${what} at ${payment.succeeded_at}. No money moved.`] };
  }
  const paid = `payment of ${moneyText(payment.amount)} through ${payment.channel} succeeded at ${payment.succeeded_at}.`;
  return livemode
    ? { proves: [`A ${paid}`] }
    : {
        proves: [`A simulated ${paid}`],
        does_not_prove: ['That any money moved: this is a test.'],
      };
}

function ofHandover(delivery: Delivery, { items }: EvidenceDeliveryView): Findings {
  const { receipt, link, checksum, keyDerivation, status } = delivery;
  if (!receipt) {
    return {
      does_not_prove: [
        `That the goods were delivered: there is no receipt, and the status is ${status}.`,
      ],
    };
  }
  const at = receipt.deliveredAt;
  if (link && delivery.usage.copies === 0) {
    return {
      does_not_prove: [
        `That the goods were delivered: a receipt was signed at ${at}, but the file's last bytes were never sent.`,
      ],
    };
  }
  if (link) {
    const form = keyDerivation ? ', encrypted to the public key that was given for it,' : '';
    return {
      proves: [
        `At ${at} the gateway finished sending the whole file${form} to someone who had its link.`,
        `The gateway had checked that the file's SHA-256 is ${checksum}.`,
      ],
      does_not_prove: [
        'Who downloaded it. Anyone who had the link could, and the merchant had it too.',
        `That it was saved${keyDerivation ? ', decrypted' : ''} or opened. “Sent” means handed to the network.`,
      ],
    };
  }
  if (items) {
    const supplied = items.filter(({ status }) => status === 'completed').length;
    const share = `${supplied} of ${countText(items.length, 'item')}`;
    const missing = items.reduce((total, { shortfall = 0 }) => total + shortfall, 0);
    return {
      proves: [
        delivery.type === 'dynamic'
          ? `By ${at} the merchant's server had supplied ${share} to the gateway.`
          : `By ${at} the gateway had supplied the keys of ${share}.`,
        ...(missing > 0
          ? [`It had answered with ${countText(missing, 'line')} fewer than were ordered.`]
          : []),
      ],
      does_not_prove: ['That the buyer collected what was supplied, or that it worked.'],
    };
  }
  return {
    proves: [`At ${at} the merchant's server answered that it had fulfilled the order.`],
    does_not_prove: [
      "That the buyer got anything. The goods did not pass through the gateway, and their checksum is the merchant's word.",
    ],
  };
}

function ofConfirmation({ confirmedAt }: Delivery, { deliveryEvents }: History): Findings {
  const confirmed = deliveryEvents.find(({ event }) => event.type === 'DeliveryConfirmed');
  if (!confirmed || !confirmedAt) return {};
  return isPayer(confirmed.actor)
    ? {
        proves: [`At ${confirmedAt} the delivery was confirmed with the payer's client secret.`],
        does_not_prove: ['That the payer confirmed in person: the merchant knows that secret too.'],
      }
    : { does_not_prove: ['That the buyer confirmed: it was the merchant who did.'] };
}

function ofReissues({ reissue, replacement }: Delivery): Findings {
  const proves: string[] = [];
  if (reissue) proves.push(`It replaces ${reissue.replacesId}, which has its own evidence.`);
  if (replacement) {
    const { reissuedAt, successorId } = replacement;
    proves.push(`At ${reissuedAt} it was replaced by ${successorId}, which has its own evidence.`);
  }
  return { proves };
}

function ofRefundsAndRevocation({ revocation, receipt }: Delivery, { payment }: History): Findings {
  const proves: string[] = [];
  const { amount, amount_refunded: refunded } = payment;
  if (refunded.value > 0) {
    proves.push(`${moneyText(refunded)} of the ${moneyText(amount)} has been refunded.`);
  }
  if (revocation) {
    proves.push(
      `The delivery was revoked at ${revocation.at}${receipt ? ', after its receipt' : ''}.`,
    );
  }
  return { proves };
}
