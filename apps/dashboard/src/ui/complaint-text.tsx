import type { ReactNode } from 'react';
import { Original } from './api-text.js';
import type { Complaint } from './complaint.js';
import { joined } from './errors.js';

export function ComplaintText({ of }: { of: Complaint[] }): ReactNode {
  return (
    <>
      {joined(of)}
      <Original text={of.flatMap(({ original }) => original ?? []).join(' ')} />
    </>
  );
}
