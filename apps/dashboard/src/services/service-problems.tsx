import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Schemas } from '#libs/sdk/api-types';
import { Notice } from '../ui/states.js';

type View = Schemas['ServiceView'];

/** Where the merchant can mend each. Rates are the operator's to publish. */
const REMEDIES: Record<string, [href: string, text: string]> = {
  channel_not_configured: ['/channels', 'Go to Channels'],
  goods_unavailable: ['/goods', 'Go to Goods'],
};

export function ServiceProblems({ service: { payable, problems } }: { service: View }): ReactNode {
  if (problems.length === 0) return null;
  // Several prices may share one cause.
  const causes = new Map(problems.map(({ message, code }) => [message, REMEDIES[code]]));
  return (
    <Notice tone={payable ? 'warn' : 'bad'}>
      <strong>
        {payable
          ? 'Some ways to pay for this service do not work.'
          : 'Nobody can pay for this service.'}
      </strong>
      {[...causes].map(([message, remedy]) => (
        <span key={message}>
          <br />
          {message} {remedy && <Link href={remedy[0]}>{remedy[1]}</Link>}
        </span>
      ))}
    </Notice>
  );
}
