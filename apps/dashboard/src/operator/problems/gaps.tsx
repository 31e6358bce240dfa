import type { ReactNode } from 'react';
import { Empty, Notice } from '../../ui/states.js';
import type { Summary } from './summary.js';
import { KINDS, WORDS } from './wording.js';

const REASONS = ['service_down', 'read_model_unavailable', 'too_many'] as const;

export function Gaps({ summary }: { summary: Summary }): ReactNode {
  return REASONS.map((reason) => {
    const kinds = summary.unavailable.filter((gap) => gap.reason === reason);
    const names = kinds.map(({ kind }) => KINDS[kind]).join(WORDS.separator);
    return (
      names && (
        <Notice key={reason} tone="bad">
          {WORDS[reason](names)}
        </Notice>
      )
    );
  });
}

/** Says that all is well only if every source has answered. */
export function NoProblems({ summary }: { summary: Summary }): ReactNode {
  if (summary.unavailable.length > 0) return <Empty title={WORDS.noneKnown} />;
  return <Empty title={WORDS.allWell}>{WORDS.allWellHint}</Empty>;
}
