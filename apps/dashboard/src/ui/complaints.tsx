import type { ReactNode } from 'react';
import { Original } from './api-text.js';
import { type Complaint, joined } from './errors.js';

export function Complaints({ of }: { of: Complaint[] }): ReactNode {
  return (
    <>
      {joined(of)}
      <Original text={of.flatMap(({ original }) => original ?? []).join(' ')} />
    </>
  );
}
