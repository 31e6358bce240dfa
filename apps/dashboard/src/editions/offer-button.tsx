import { type ReactNode, useState } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { useAccount } from '../api/hooks.js';
import { allBlocksOf } from '../services/bundles/service-goods.js';
import { offersOf } from '../services/offers.js';
import { FormButton } from '../ui/actions.js';
import { Select, TextArea } from '../ui/fields.js';
import { WORDS } from './wording.js';

type Service = Schemas['ServiceView'];

interface SoldFile {
  checksum: string;
  name: string;
}

export function fileName({ filename }: { filename?: string }): string {
  return filename ?? WORDS.theFile;
}

/** Each once, though several offers may have it. */
export function filesOf(service: Service): SoldFile[] {
  const named = allBlocksOf(service).flatMap(({ type, goods }) =>
    type === 'signed_url' && goods?.checksum ? [[goods.checksum, fileName(goods)] as const] : [],
  );
  return [...new Map(named)].map(([checksum, name]) => ({ checksum, name }));
}

/** Asks which file, and for whose buyers, only where there is a choice. */
export function OfferButton({
  service,
  isHidden,
}: {
  service: Service;
  isHidden: boolean;
}): ReactNode {
  const { api } = useAccount();
  const files = filesOf(service);
  const [chosen, choose] = useState('');
  const file = files.find(({ checksum }) => checksum === chosen) ?? files[0];
  if (!file) return null;
  const { checksum } = file;
  const offers = offersOf(service).filter(
    ({ id, blocks }) => id && blocks.some(({ goods }) => goods?.checksum === checksum),
  );
  return (
    <FormButton
      label={WORDS.offer}
      title={WORDS.offerTitle(file.name, service.name)}
      submitLabel={WORDS.offerIt}
      isHidden={isHidden}
      submit={({ text, key }) => {
        const edition = { checksum, price_id: text('price_id'), note: text('note') };
        return api.send('POST', '/editions', { service_id: service.id, ...edition }, key);
      }}
    >
      <p>{WORDS.offerText}</p>
      {files.length > 1 && (
        <Select
          label={WORDS.file}
          field="checksum"
          options={Object.fromEntries(files.map((one) => [one.checksum, one.name]))}
          value={checksum}
          onChange={({ target }) => choose(target.value)}
        />
      )}
      {offers.length > 1 && (
        <Select
          key={checksum}
          label={WORDS.buyersOf}
          name="price_id"
          options={{
            '': WORDS.everyOffer,
            ...Object.fromEntries(
              offers.map(({ id, label, price }) => [id, label ? `${label} · ${price}` : price]),
            ),
          }}
          defaultValue=""
        />
      )}
      <TextArea label={WORDS.note} hint={WORDS.noteHint} name="note" maxLength={1000} />
    </FormButton>
  );
}
