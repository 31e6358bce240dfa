import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { Badge, Time } from './values.js';

/** With the operator's reason, and the time. */
export function TakedownBadge({ of }: { of: Schemas['TakedownView'] }): ReactNode {
  return (
    <span className="takedown">
      <Badge status="taken_down" />
      <small className="line">
        <bdi>{of.reason}</bdi>
      </small>
      <small className="line">
        <Time at={of.taken_down_at} />
      </small>
    </span>
  );
}
