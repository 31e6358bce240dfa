import type { ReactNode } from 'react';
import { useCaller } from '../../api/hooks.js';
import { ActionButton } from '../../ui/actions.js';
import { Card, Facts } from '../../ui/page.js';
import { TERMS } from '../../ui/terms.js';
import { Time } from '../../ui/values.js';
import type { PanelProps } from '../merchants/panel.js';
import { useScopes } from '../scopes.js';
import { CloseAccountButton } from './status-buttons.js';
import { WORDS } from './wording.js';

export function AccountPanel({ merchant }: PanelProps): ReactNode {
  const { id, status, status_reason: reason, status_changed_at: changedAt } = merchant;
  const { api } = useCaller();
  const may = useScopes();
  return (
    <Card title={WORDS.account}>
      <div className="stack">
        <Facts
          of={{
            [TERMS.status]: WORDS.statuses[status],
            [WORDS.since]: changedAt && <Time at={changedAt} />,
            [WORDS.reason]: reason && <bdi>{reason}</bdi>,
          }}
        />
        <div className="row">
          {may('credentials:write') && (
            <ActionButton
              run={() => api.download(`/admin/merchants/${id}/export`, {}, `${id}.zip`)}
            >
              {WORDS.export}
            </ActionButton>
          )}
          {may('merchants:write') && <CloseAccountButton merchant={merchant} />}
        </div>
      </div>
    </Card>
  );
}
