import type { ReactNode } from 'react';
import { Link, useLocation } from 'wouter';
import type { Schemas } from '#libs/sdk/api-types';
import { LIVE_MS, useAccount, useRead } from '../api/hooks.js';
import { ConfirmButton, FormButton } from '../ui/actions.js';
import { Select } from '../ui/fields.js';
import type { FormValues } from '../ui/form.js';
import { numberText } from '../ui/formats.js';
import { Card, Facts, Page } from '../ui/page.js';
import { IfAllowed } from '../ui/permissions.js';
import { Loaded, Notice } from '../ui/states.js';
import { TERMS } from '../ui/terms.js';
import { Id, Time } from '../ui/values.js';
import { FindKey } from './find-key.js';
import { ImportKeys } from './import-keys.js';
import { PoolFields, poolOf } from './pool-fields.js';
import { StockLevel } from './stock-level.js';
import { WORDS } from './wording.js';

type KeyPool = Schemas['KeyPoolView'];

const COUNTS = ['available', 'sold', 'voided'] as const;

export function Pool({ id }: { id: string }): ReactNode {
  const read = useRead<KeyPool>(`/key-pools/${id}`, undefined, LIVE_MS);
  const { data } = read;
  return (
    <Page
      title={data?.name ?? WORDS.pool}
      back={['/pools', WORDS.title]}
      badge={data && <StockLevel of={data} />}
      actions={data && <Actions of={data} />}
    >
      <Loaded query={read}>
        {(pool) => (
          <>
            {pool.damaged_at && <Notice tone="bad">{WORDS.damaged}</Notice>}
            {pool.available === 0 && pool.added > 0 && <Notice>{WORDS.soldOut}</Notice>}
            <Counts of={pool} />
            <IfAllowed needs="key_pools:write">
              <Card title={WORDS.addKeys}>
                <ImportKeys poolId={id} />
              </Card>
              {pool.added > 0 && (
                <Card title={WORDS.findTitle}>
                  <FindKey poolId={id} />
                </Card>
              )}
            </IfAllowed>
          </>
        )}
      </Loaded>
    </Page>
  );
}

function Counts({ of: pool }: { of: KeyPool }): ReactNode {
  const threshold = pool.low_stock_threshold;
  return (
    <Card>
      <div className="stack">
        <dl className="pool-counts">
          {COUNTS.map((count) => (
            <div key={count}>
              <dt>{WORDS.counts[count]}</dt>
              <dd className="figure">{numberText(pool[count])}</dd>
            </div>
          ))}
        </dl>
        <p className="soft">{threshold > 0 ? WORDS.warnsBelow(threshold) : WORDS.neverWarns}</p>
        {pool.available > 0 && pool.sold === 0 && (
          <p>
            {WORDS.howToSell} <Link href="/services">{WORDS.services}</Link>
          </p>
        )}
        <Facts
          of={{ [TERMS.id]: <Id id={pool.id} />, [TERMS.created]: <Time at={pool.created_at} /> }}
        />
      </div>
    </Card>
  );
}

function Actions({ of: pool }: { of: KeyPool }): ReactNode {
  const { api } = useAccount();
  const [, navigate] = useLocation();
  const path = `/key-pools/${pool.id}`;
  function download({ text }: FormValues): Promise<void> {
    const format = text('format');
    return api.download(
      `${path}/export`,
      { format },
      `${pool.name}.${format === 'csv' ? 'csv' : 'txt'}`,
    );
  }
  async function remove(): Promise<void> {
    await api.send('DELETE', path);
    navigate('/pools', { replace: true });
  }
  return (
    <>
      <FormButton
        label={WORDS.edit}
        title={WORDS.editTitle}
        submitLabel={WORDS.save}
        submit={(filled) => api.send('PATCH', path, poolOf(filled))}
      >
        <PoolFields of={pool} />
      </FormButton>
      <FormButton
        whileSuspended
        label={WORDS.export}
        title={WORDS.exportTitle}
        submitLabel={WORDS.download}
        isHidden={pool.available === 0}
        submit={download}
      >
        <p>{WORDS.exportHint}</p>
        <Select label={WORDS.format} name="format" options={WORDS.formats} />
      </FormButton>
      <ConfirmButton label={WORDS.delete} kind={WORDS.kind} name={pool.name} submit={remove}>
        <p>{WORDS.deleteHint(pool.available)}</p>
      </ConfirmButton>
    </>
  );
}
