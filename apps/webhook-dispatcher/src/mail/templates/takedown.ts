import type { MerchantMailFacts } from '#libs/contracts';
import type { MerchantContent } from './letter.js';
import { oneLine } from './render.js';

const EFFECTS = {
  service: {
    label: 'Service',
    takenDown:
      'It is hidden and sells nothing, renewals included. Those who have paid keep their goods.',
    restored: 'It sells again, unless you have paused it.',
  },
  file: {
    label: 'File',
    takenDown:
      'It is not sold, and nobody can download it. Buyers who have paid are told to ask you for a refund or a replacement.',
    restored:
      'It is sold and served again. A buyer whose link has run out meanwhile needs a new one.',
  },
};

export function takedownContent(facts: MerchantMailFacts & { kind: 'takedown' }): MerchantContent {
  const { object, reason } = facts;
  const { label, takenDown, restored } = EFFECTS[object];
  const name = oneLine(facts.name);
  const isRestored = reason === undefined;
  return {
    subject: `${isRestored ? 'Restored' : 'Taken down'}: ${name}`,
    title: `The operator has ${isRestored ? 'restored' : 'taken down'} a ${object} of yours`,
    text: isRestored ? restored : takenDown,
    action: 'Open the dashboard',
    rows: isRestored
      ? [[label, name]]
      : [
          [label, name],
          ['Reason', oneLine(reason)],
        ],
    footnote: 'For questions, write to whoever runs this gateway.',
  };
}
