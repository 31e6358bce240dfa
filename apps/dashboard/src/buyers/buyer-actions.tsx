import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { type Client, saveAs } from '../api/client.js';
import { useAccount } from '../api/hooks.js';
import { ActionButton, ConfirmButton } from '../ui/actions.js';
import { WORDS } from './wording.js';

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
    if (exported.payments.length === 0) throw new Error(WORDS.noPayment[mode]);
    saveAs('buyer-data.json', new Blob([JSON.stringify(exported, null, 2)]));
  }
  return (
    <>
      <ActionButton whileSuspended run={save}>
        {WORDS.export}
      </ActionButton>
      <ConfirmButton
        whileSuspended
        label={WORDS.erase}
        kind={WORDS.theBuyer}
        name={buyer}
        submit={() =>
          api.send<Schemas['ErasureView']>('POST', '/buyers/erase', { payer_id: buyer })
        }
        then={(erasure) => <Outcome erasure={erasure} />}
      >
        <p>{WORDS.whatGoes[mode]}</p>
        <p>{WORDS.whatStays}</p>
      </ConfirmButton>
    </>
  );
}

function Outcome({ erasure }: { erasure: Schemas['ErasureView'] }): ReactNode {
  const { status, payments, payments_in_clear } = erasure;
  if (payments === 0) return <p>{WORDS.noneErased}</p>;
  return (
    <>
      <p>{status === 'completed' ? WORDS.erasedFrom(payments) : WORDS.erasingFrom(payments)}</p>
      {payments_in_clear > 0 && <p>{WORDS.inClear(payments_in_clear)}</p>}
    </>
  );
}
