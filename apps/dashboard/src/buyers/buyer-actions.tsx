import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { type Client, saveAs } from '../api/client.js';
import { useAccount } from '../api/hooks.js';
import { ActionButton, ConfirmButton } from '../ui/actions.js';

type Export = Schemas['BuyerExportView'];

async function readExport(api: Client, payer_id: string, offset = 0): Promise<Export> {
  const part = await api.send<Export>('POST', '/buyers/export', { payer_id, offset });
  if (part.next_offset === null) return part;
  const rest = await readExport(api, payer_id, part.next_offset);
  const mail = new Map([...part.mail, ...rest.mail].map((one) => [one.id, one]));
  return { ...rest, payments: [...part.payments, ...rest.payments], mail: [...mail.values()] };
}

/** `buyer` is an address or an id. The API's `payer_id` takes either. */
export function BuyerActions({ buyer }: { buyer: string }): ReactNode {
  const { api, mode } = useAccount();
  async function save(): Promise<void> {
    const exported = await readExport(api, buyer);
    if (exported.payments.length === 0) throw new Error(`No ${mode} payment is this buyer's.`);
    saveAs('buyer-data.json', new Blob([JSON.stringify(exported, null, 2)]));
  }
  return (
    <>
      <ActionButton run={save}>Export</ActionButton>
      <ConfirmButton
        label="Erase"
        kind="the buyer"
        name={buyer}
        submit={() =>
          api.send<Schemas['ErasureView']>('POST', '/buyers/erase', { payer_id: buyer })
        }
        then={(erasure) => <Outcome erasure={erasure} />}
      >
        <p>
          Their address, ids, metadata, downloads and mail are erased from all their {mode}{' '}
          payments. This cannot be undone.
        </p>
        <p>
          Amounts and receipts stay. Their subscriptions end with the period that is paid for, and
          “Find my purchases” no longer knows them.
        </p>
      </ConfirmButton>
    </>
  );
}

function Outcome({ erasure }: { erasure: Schemas['ErasureView'] }): ReactNode {
  const { status, payments, payments_in_clear } = erasure;
  if (payments === 0) return <p>No payment was this buyer's. Check the spelling and the mode.</p>;
  return (
    <>
      <p>
        {status === 'completed' ? 'Erased from' : 'Being erased from'} {payments}{' '}
        {payments === 1 ? 'payment' : 'payments'}.
      </p>
      {payments_in_clear > 0 && (
        <p>
          Release 0.1.0 stored {payments_in_clear} of them unencrypted. They are now hidden here,
          but the operator's event log still has the payer and the metadata.
        </p>
      )}
    </>
  );
}
