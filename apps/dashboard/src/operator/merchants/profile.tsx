import type { ReactNode } from 'react';
import { Card, Facts } from '../../ui/page.js';
import { TERMS } from '../../ui/terms.js';
import { Id, Time } from '../../ui/values.js';
import type { PanelProps } from './panel.js';
import { WORDS } from './wording.js';

export function Profile({ merchant: { id, email, support, created } }: PanelProps): ReactNode {
  return (
    <Card title={TERMS.details}>
      <Facts
        of={{
          [TERMS.id]: <Id id={id} />,
          [WORDS.email]: email,
          [WORDS.support]: [support.email, support.url, support.phone].filter(Boolean).join(' · '),
          [TERMS.created]: <Time at={created} />,
        }}
      />
    </Card>
  );
}
