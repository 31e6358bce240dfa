import type { ReactNode } from 'react';
import { Select } from './fields.js';
import type { FormValues } from './form.js';

const OVERLAPS = {
  '0': 'At once',
  '3600': 'In an hour',
  '86400': 'In a day',
  '604800': 'In a week',
};

/** How long a key or a secret goes on beside the one that replaces it. */
export function OverlapField({ label, hint }: { label: string; hint?: string }): ReactNode {
  return (
    <Select label={label} hint={hint} name="overlap" options={OVERLAPS} defaultValue="86400" />
  );
}

export function overlapIn({ text }: FormValues): { overlap_seconds: number } {
  return { overlap_seconds: Number(text('overlap')) };
}
