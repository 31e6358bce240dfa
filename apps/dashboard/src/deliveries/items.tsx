import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { ApiText } from '../ui/api-text.js';
import { Table } from '../ui/table.js';
import { TERMS } from '../ui/terms.js';
import { Badge } from '../ui/values.js';
import { ITEM_ERRORS } from './value-wording.js';
import { WORDS } from './wording.js';

export function Items({ items }: { items: Schemas['ItemView'][] }): ReactNode {
  return (
    <Table
      rows={items}
      columns={{
        [WORDS.item]: ({ name, quantity = 1 }) => `${name} × ${quantity}`,
        [TERMS.status]: ({ status }) => <Badge status={status} />,
        [WORDS.outcome]: ({ deliverables, shortfall, error, error_code, cause, response_body }) => (
          <>
            {deliverables.length > 0 && <pre>{deliverables.join('\n')}</pre>}
            {shortfall && <span className="line">{WORDS.missing(shortfall)}</span>}
            {error && <ApiText text={error} summary={error_code && ITEM_ERRORS[error_code]} />}
            {cause && (
              <small className="line" lang="en">
                {cause}
              </small>
            )}
            {response_body && response_body !== error && (
              <details>
                <summary>{WORDS.handlerAnswer}</summary>
                <pre>{response_body}</pre>
              </details>
            )}
          </>
        ),
      }}
    />
  );
}
