import { type ReactNode, useState } from 'react';
import { useAccount } from '../../api/hooks.js';
import { ImportKeys } from '../../pools/import-keys.js';
import { LastImport } from '../../pools/last-import.js';
import { FormButton } from '../../ui/actions.js';
import { Button } from '../../ui/button.js';
import { CloseButton, Dialog } from '../../ui/dialog.js';
import { Field, Select } from '../../ui/fields.js';
import type { FormValues } from '../../ui/form.js';
import { Problem } from '../../ui/states.js';
import type { BlockProps } from './block-draft.js';
import { type Pool, usePools } from './pools.js';
import { WORDS } from './wording.js';

/** Pools are made and filled in dialogs, so that the form behind them stays as it was typed. */
export function PoolField({ draft: { poolId }, path, change }: BlockProps): ReactNode {
  const { api } = useAccount();
  const { data: pools = [], error, refetch } = usePools();
  const [filled, setFilled] = useState<Pool>();
  const [madeId, setMadeId] = useState('');
  const pool = pools.find(({ id }) => id === poolId);

  async function create({ text, key }: FormValues): Promise<void> {
    const made = await api.send<Pool>('POST', '/key-pools', { name: text('pool') }, key);
    change({ poolId: made.id });
    setMadeId(made.id);
    setFilled(made);
  }
  return (
    <>
      <div className="row fields">
        <Select
          // A new control, so that the form's demand for a pool goes.
          key={madeId}
          label={WORDS.pool}
          field={`${path}.pool_id`}
          hint={pool && (pool.available > 0 ? WORDS.keysLeft(pool.available) : WORDS.poolIsEmpty)}
          options={{
            '': WORDS.noPoolChosen,
            ...(poolId && { [poolId]: poolId }),
            ...Object.fromEntries(pools.map(({ id, name }) => [id, name])),
          }}
          value={poolId}
          onChange={({ target }) => change({ poolId: target.value })}
        />
        {pool && (
          <Button aria-haspopup="dialog" onClick={() => setFilled(pool)}>
            {WORDS.addKeys}
          </Button>
        )}
        <FormButton
          label={WORDS.newPool}
          title={WORDS.newPool}
          submitLabel={WORDS.makePool}
          submit={create}
        >
          <Field
            label={WORDS.poolName}
            hint={WORDS.poolNameHint}
            name="pool"
            field="name"
            maxLength={200}
            required
          />
        </FormButton>
      </div>
      <Problem error={error} onRetry={() => void refetch()} />
      {poolId && !filled && <LastImport key={poolId} poolId={poolId} />}
      {filled && (
        <Dialog title={WORDS.addKeysTo(filled.name)} onClose={() => setFilled(undefined)}>
          <div className="stack">
            <ImportKeys poolId={filled.id} onImported={() => void refetch()} />
            <div className="row buttons">
              <CloseButton>{WORDS.backToService}</CloseButton>
            </div>
          </div>
        </Dialog>
      )}
    </>
  );
}
