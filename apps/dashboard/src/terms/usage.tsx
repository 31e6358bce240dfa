import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { useRead } from '../api/hooks.js';
import { sentences, sizeText } from '../ui/formats.js';
import { Card } from '../ui/page.js';
import { Loaded, Notice } from '../ui/states.js';
import { Table } from '../ui/table.js';
import { WORDS } from './wording.js';

type Storage = Schemas['StorageView'];

/** `advice` says what the reader can do about a full quota. */
export function UsageMeter({ of, advice }: { of: Storage; advice?: string }): ReactNode {
  const { used_bytes: used, limit_bytes: limit } = of;
  if (limit === null) return <p>{WORDS.used(sizeText(used))}</p>;
  return (
    <>
      <p>{sentences([WORDS.usedOf(sizeText(used), sizeText(limit)), WORDS.bothModes])}</p>
      <progress aria-label={WORDS.quota} value={used < limit ? used / limit : 1} />
      {used >= limit && <Notice>{sentences([WORDS.full, advice])}</Notice>}
    </>
  );
}

export function UsageCard({ path, advice }: { path: string; advice?: string }): ReactNode {
  const query = useRead<Schemas['UsageView']>(path);
  return (
    <Card title={WORDS.storage}>
      <Loaded query={query}>
        {({ storage }) => (
          <>
            <UsageMeter of={storage} advice={advice} />
            {storage.used_bytes > 0 && (
              <Table
                rows={storage.by_kind.filter((row) => row.live_bytes + row.test_bytes > 0)}
                keyOf={({ kind }) => kind}
                columns={{
                  [WORDS.kind]: ({ kind }) => WORDS.kinds[kind],
                  [WORDS.live]: ({ live_bytes }) => sizeText(live_bytes),
                  [WORDS.test]: ({ test_bytes }) => sizeText(test_bytes),
                }}
              />
            )}
          </>
        )}
      </Loaded>
    </Card>
  );
}
