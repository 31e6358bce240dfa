import type { ReactNode } from 'react';
import { SellerContacts } from '../ui/help.js';
import { useLanguage } from '../ui/language.js';
import { Outcome } from '../ui/outcome.js';

const USUAL_WAIT_MS = 120_000;

/** Some orders never become ready without the seller, such as one whose stream is damaged. */
export function Preparing({ since, now }: { since: string; now: string }): ReactNode {
  const { words } = useLanguage();
  const isLate = Date.parse(now) - Date.parse(since) > USUAL_WAIT_MS;
  return (
    <>
      <Outcome
        isCompact
        icon={isLate ? 'clock' : 'spinner'}
        {...(isLate ? words.takingLong : words.preparing)}
      />
      {isLate && <SellerContacts />}
    </>
  );
}
