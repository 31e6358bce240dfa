import type { ReactNode } from 'react';
import { Select } from './fields.js';
import type { FormValues } from './form.js';
import { WORDS } from './wording.js';

/** How long a key or a secret goes on beside the one that replaces it. */
export function OverlapField({ label, hint }: { label: string; hint?: string }): ReactNode {
  return (
    <Select
      label={label}
      hint={hint}
      name="overlap"
      options={WORDS.overlaps}
      defaultValue="86400"
    />
  );
}

export function overlapIn({ text }: FormValues): { overlap_seconds: number } {
  return { overlap_seconds: Number(text('overlap')) };
}
