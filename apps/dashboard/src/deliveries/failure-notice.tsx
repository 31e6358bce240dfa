import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { ApiText } from '../ui/api-text.js';
import { Notice } from '../ui/states.js';
import { FAILURES } from './value-wording.js';
import { WORDS } from './wording.js';

export function FailureNotice({
  delivery: { failure },
}: {
  delivery: Schemas['DeliveryView'];
}): ReactNode {
  return (
    failure && (
      <Notice tone="bad">
        <ApiText text={failure.message} summary={FAILURES[failure.code] ?? WORDS.failed} />
      </Notice>
    )
  );
}
