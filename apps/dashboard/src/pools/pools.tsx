import type { ReactNode } from 'react';
import { Link, useLocation } from 'wouter';
import type { Schemas } from '#libs/sdk/api-types';
import { LIVE_MS, useAccount } from '../api/hooks.js';
import { FormButton } from '../ui/actions.js';
import type { FormValues } from '../ui/form.js';
import { numberText } from '../ui/formats.js';
import { Card, Page } from '../ui/page.js';
import { Empty } from '../ui/states.js';
import { PagedTable } from '../ui/table.js';
import { TERMS } from '../ui/terms.js';
import { Time } from '../ui/values.js';
import { PoolFields, poolOf } from './pool-fields.js';
import { StockLevel } from './stock-level.js';
import { WORDS } from './wording.js';

type KeyPool = Schemas['KeyPoolView'];

export function Pools(): ReactNode {
  return (
    <Page title={WORDS.title} actions={<NewPool />}>
      <Card>
        <PagedTable<KeyPool>
          path="/key-pools"
          everyMs={LIVE_MS}
          empty={<Empty title={WORDS.none}>{WORDS.noneHint}</Empty>}
          columns={{
            [TERMS.name]: ({ id, name }) => (
              <Link href={`/pools/${id}`}>
                <bdi>{name}</bdi>
              </Link>
            ),
            [WORDS.stock]: (pool) => <StockLevel of={pool} />,
            [WORDS.counts.available]: ({ available }) => numberText(available),
            [WORDS.counts.sold]: ({ sold }) => numberText(sold),
            [TERMS.created]: ({ created_at }) => <Time at={created_at} />,
          }}
        />
      </Card>
    </Page>
  );
}

function NewPool(): ReactNode {
  const { api } = useAccount();
  const [, navigate] = useLocation();
  async function create(filled: FormValues): Promise<void> {
    const { id } = await api.send<KeyPool>('POST', '/key-pools', poolOf(filled), filled.key);
    navigate(`/pools/${id}`);
  }
  return (
    <FormButton
      label={WORDS.create}
      title={WORDS.create}
      submitLabel={WORDS.createSubmit}
      look="primary"
      submit={create}
    >
      <PoolFields />
    </FormButton>
  );
}
