import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { problemsOf, type Summary } from './summary.js';
import { WORDS } from './wording.js';

/** Without a whole summary, a merchant with no known problem is not called healthy. */
export function Health(props: { summary: Summary | undefined; merchantId: string }): ReactNode {
  const { summary, merchantId } = props;
  const stuck = summary && problemsOf(summary, merchantId);
  if (stuck) {
    return (
      <Link
        href={`/problems?merchant=${merchantId}`}
        className={`badge ${stuck.live > 0 ? 'bad' : 'warn'}`}
      >
        {WORDS.count(stuck.total)}
      </Link>
    );
  }
  const isKnown = summary?.unavailable.length === 0;
  return (
    <span className={`badge ${isKnown ? 'good' : ''}`}>
      {isKnown ? WORDS.healthy : WORDS.unknown}
    </span>
  );
}
