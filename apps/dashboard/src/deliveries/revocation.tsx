import type { ReactNode } from 'react';
import { textOf } from '../ui/language.js';
import { Time } from '../ui/values.js';
import { REVOCATION_REASONS } from './value-wording.js';
import { WORDS } from './wording.js';

/** The reason is the merchant's own text, or one of the gateway's. */
export function Revocation({ at, reason }: { at: string; reason?: string }): ReactNode {
  const time = <Time at={at} />;
  if (reason === undefined || reason === 'unspecified') return time;
  return WORDS.timeWithNote(time, textOf(REVOCATION_REASONS, reason));
}
