import type { ReactNode } from 'react';
import { useAccount, useCan } from '../api/hooks.js';
import { ActionButton } from '../ui/actions.js';
import { Card } from '../ui/page.js';
import { MODE_NAMES } from '../ui/terms.js';
import { WORDS } from './wording.js';

export function ExportCard(): ReactNode {
  const { api, merchant, mode } = useAccount();
  if (!useCan('account:write')) return null;
  return (
    <Card title={WORDS.yourData}>
      <div className="stack">
        <p className="soft">{WORDS.aboutExport(MODE_NAMES[mode])}</p>
        <div className="row">
          <ActionButton
            whileSuspended
            needs="account:write"
            run={() => api.download('/merchant/export', {}, `${merchant.id}-${mode}.zip`)}
          >
            {WORDS.download}
          </ActionButton>
        </div>
      </div>
    </Card>
  );
}
