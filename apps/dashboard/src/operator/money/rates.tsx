import type { ReactNode } from 'react';
import { isCurrency } from '#libs/money';
import type { Schemas } from '#libs/sdk/api-types';
import { useCaller, useRead } from '../../api/hooks.js';
import { WORDS as BOOKS } from '../../reconciliation/wording.js';
import { FormButton } from '../../ui/actions.js';
import { FieldError } from '../../ui/errors.js';
import { Field, TextArea } from '../../ui/fields.js';
import { textOf } from '../../ui/language.js';
import { Card, Facts, Page } from '../../ui/page.js';
import { Empty, Loaded, Notice } from '../../ui/states.js';
import { Table } from '../../ui/table.js';
import { Time } from '../../ui/values.js';
import { MENU } from '../shell/wording.js';
import { WORDS } from './wording.js';

type RateTable = Schemas['RateTableView'];

const PATH = '/admin/fx-rates';

export function Rates(): ReactNode {
  const query = useRead<Schemas['RatesView']>(PATH);
  const own = query.data?.tables.find(({ source }) => source === 'operator');
  return (
    <Page title={MENU.rates} actions={query.data && <Publish own={own} />}>
      <Loaded query={query}>
        {({ tables }) =>
          tables.length === 0 ? (
            <Card>
              <Empty title={WORDS.noRates}>{WORDS.noRatesText}</Empty>
            </Card>
          ) : (
            <>
              <p className="soft">{WORDS.ratesText}</p>
              {tables.map((table) => (
                <RatesCard key={table.source} table={table} readAt={query.dataUpdatedAt} />
              ))}
            </>
          )
        }
      </Loaded>
    </Page>
  );
}

function RatesCard({ table, readAt }: { table: RateTable; readAt: number }): ReactNode {
  const { source, base, rates, as_of, expires_at } = table;
  const rows = Object.entries(rates).map(([id, rate]) => ({ id, rate }));
  return (
    <Card title={textOf(WORDS.sources, source)}>
      <div className="stack">
        {expires_at && Date.parse(expires_at) <= readAt && <Notice>{WORDS.expired}</Notice>}
        <Facts
          of={{ [WORDS.asOf]: as_of, [WORDS.expires]: expires_at && <Time at={expires_at} /> }}
        />
        {rows.length === 0 ? (
          <Empty title={WORDS.emptyTable} />
        ) : (
          <Table
            rows={rows}
            columns={{
              [BOOKS.currency]: ({ id }) => id,
              [WORDS.rateFor(base)]: ({ rate }) => rate,
            }}
          />
        )}
      </div>
    </Card>
  );
}

/** A comma in the number is refused, since it marks decimals for some and thousands for others. */
function ratesIn(text = ''): Record<string, string> {
  const rates: Record<string, string> = {};
  for (const line of text.split('\n').filter((one) => one.trim())) {
    const [, code, rate] =
      /^\s*([a-z]{3})[\s:=,]*(\d+(?:\.\d+)?)\s*$/i.exec(line.normalize('NFKC')) ?? [];
    if (!code || !rate || !isCurrency(code.toUpperCase()) || Number(rate) === 0)
      throw new FieldError('rates', WORDS.badLine(line.trim()));
    const currency = code.toUpperCase();
    if (currency in rates) throw new FieldError('rates', WORDS.twice(currency));
    rates[currency] = rate;
  }
  return rates;
}

function Publish({ own }: { own: RateTable | undefined }): ReactNode {
  const { api } = useCaller();
  const lines = Object.entries(own?.rates ?? {}).map((pair) => pair.join(' '));
  return (
    <FormButton
      label={WORDS.publish}
      title={WORDS.publish}
      submitLabel={WORDS.publishIt}
      look="primary"
      needs="money:write"
      submit={async ({ text }) =>
        api.send('PUT', PATH, { base: text('base'), rates: ratesIn(text('rates')) })
      }
    >
      <p>{WORDS.publishText}</p>
      <Field
        label={WORDS.base}
        name="base"
        defaultValue={own?.base ?? 'USD'}
        maxLength={3}
        required
      />
      <TextArea
        label={WORDS.rates}
        hint={WORDS.ratesHint}
        name="rates"
        rows={6}
        defaultValue={lines.join('\n')}
      />
    </FormButton>
  );
}
