import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { inWords, useFilter } from '../../ui/fields.js';
import { Card } from '../../ui/page.js';
import { Empty } from '../../ui/states.js';
import { PagedTable } from '../../ui/table.js';
import { TakedownBadge } from '../../ui/takedown.js';
import { TERMS } from '../../ui/terms.js';
import { Badge, Id, sizeText } from '../../ui/values.js';
import type { PanelProps } from '../merchants/panel.js';
import { useModeFilter } from '../mode-filter.js';
import { TakedownButtons } from './takedown-buttons.js';
import { WORDS } from './wording.js';

export function Catalogue({ merchant }: PanelProps): ReactNode {
  const [mode, modes] = useModeFilter();
  const [status, statuses] = useFilter('status', WORDS.everything, inWords(['taken_down']));
  const base = `/admin/merchants/${merchant.id}`;
  return (
    <>
      <div className="row">{[modes, statuses]}</div>
      <Card title={WORDS.services}>
        <PagedTable<Schemas['MerchantServiceView']>
          path={`${base}/services`}
          query={{ mode, status }}
          empty={<Empty title={WORDS.noServices}>{WORDS.tryOthers}</Empty>}
          columns={{
            [TERMS.name]: ({ id, name }) => <Named name={name} id={id} />,
            [WORDS.files]: ({ files }) => (
              <span>
                {files.map(({ checksum, filename }) => (
                  <bdi key={checksum} className="line" title={checksum}>
                    {filename ?? WORDS.unnamed}
                  </bdi>
                ))}
              </span>
            ),
            [TERMS.status]: (service) =>
              service.takedown ? (
                <TakedownBadge of={service.takedown} />
              ) : (
                <Badge status={service.status} of="service" />
              ),
            Actions: ({ id, name, takedown }) => (
              <TakedownButtons
                of="service"
                name={name}
                path={`${base}/services/${id}`}
                isTakenDown={Boolean(takedown)}
              />
            ),
          }}
        />
      </Card>
      <Card title={WORDS.files}>
        <PagedTable<Schemas['MerchantGoodsView']>
          path={`${base}/goods`}
          query={{ mode, status }}
          keyOf={({ checksum }) => checksum}
          empty={<Empty title={WORDS.noFiles}>{WORDS.tryOthers}</Empty>}
          columns={{
            [WORDS.file]: ({ checksum, filename }) => (
              <Named name={filename ?? WORDS.unnamed} id={checksum} />
            ),
            [WORDS.size]: ({ size }) =>
              size === undefined ? WORDS.notStored : sizeText(size).replace(' ', '\u00a0'),
            [TERMS.status]: ({ takedown }) =>
              takedown ? <TakedownBadge of={takedown} /> : <Badge status="active" />,
            Actions: ({ checksum, filename, takedown }) => (
              <TakedownButtons
                of="goods"
                name={filename ?? checksum.slice(0, 8)}
                path={`${base}/goods/${checksum}`}
                isTakenDown={Boolean(takedown)}
              />
            ),
          }}
        />
      </Card>
    </>
  );
}

function Named({ name, id }: { name: string; id: string }): ReactNode {
  return (
    <span>
      <bdi>{name}</bdi>
      <small className="line">
        <Id id={id} />
      </small>
    </span>
  );
}
