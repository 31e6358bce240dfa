import { useMutationState } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { isOutcomeUnknown } from '../ui/errors.js';
import { Problem } from '../ui/states.js';
import { WORDS } from './import-wording.js';

export function importKey(poolId: string): string[] {
  return ['key-import', poolId];
}

/** An import goes on after its dialog or page is closed, and may still fail. */
export function LastImport({ poolId }: { poolId: string }): ReactNode {
  const last = useMutationState({ filters: { mutationKey: importKey(poolId) } }).at(-1);
  if (last?.status === 'pending') {
    return (
      <div className="row progress" role="status">
        <span className="soft">{WORDS.importing}</span>
        <progress aria-hidden />
      </div>
    );
  }
  if (!last?.error) return null;
  return (
    <>
      <Problem error={last.error} />
      <p>{isOutcomeUnknown(last.error) ? WORDS.mayHaveWorked : WORDS.noneAdded}</p>
    </>
  );
}
