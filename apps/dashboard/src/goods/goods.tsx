import { type ReactNode, useState } from 'react';
import { Link } from 'wouter';
import type { Schemas } from '#libs/sdk/api-types';
import { ApiError } from '#libs/web';
import { LIVE_MS, useAccount } from '../api/hooks.js';
import { OwnQuota } from '../terms/own-terms.js';
import { ConfirmButton, FormButton } from '../ui/actions.js';
import { FieldError } from '../ui/errors.js';
import { Field, inWords, useFilter } from '../ui/fields.js';
import type { FormValues } from '../ui/form.js';
import { sizeText } from '../ui/formats.js';
import { Card, Page } from '../ui/page.js';
import { Empty } from '../ui/states.js';
import { PagedTable } from '../ui/table.js';
import { TakedownBadge } from '../ui/takedown.js';
import { TERMS } from '../ui/terms.js';
import { Badge, Id, Time } from '../ui/values.js';
import { WORDS } from './wording.js';

type StoredGoods = Schemas['StoredGoodsView'];

const STATUSES = inWords(['intact', 'damaged']);

function nameOf({ filename, origin, checksum }: StoredGoods): string {
  return filename ?? WORDS.unnamed(origin === 'upload', checksum.slice(0, 8));
}

export function Goods(): ReactNode {
  const [status, filter] = useFilter('status', TERMS.anyStatus, STATUSES);
  return (
    <Page title={WORDS.title} actions={filter}>
      <Card>
        <PagedTable<StoredGoods>
          path="/goods"
          query={{ status }}
          everyMs={LIVE_MS}
          keyOf={({ checksum }) => checksum}
          empty={
            <Empty title={WORDS.none[status === 'intact' || status === 'damaged' ? status : 'any']}>
              {WORDS.noneText((text) => (
                <Link href="/services">{text}</Link>
              ))}
            </Empty>
          }
          columns={{
            [WORDS.file]: (goods) => (
              <span>
                <bdi>{nameOf(goods)}</bdi>
                <small className="line">
                  <Id id={goods.checksum} />
                </small>
              </span>
            ),
            [WORDS.size]: ({ size }) => sizeText(size).replace(' ', '\u00a0'),
            [TERMS.status]: (goods) => <Status of={goods} />,
            [WORDS.stored]: ({ created_at }) => <Time at={created_at} />,
            [WORDS.checked]: ({ checked_at, damage }) => (
              <Time at={damage?.found_at ?? checked_at} />
            ),
            Actions: (goods) => (
              <div className="row">
                <Repair of={goods} />
                <Delete of={goods} />
              </div>
            ),
          }}
        />
      </Card>
      <OwnQuota />
    </Page>
  );
}

function Status({ of: { status, damage, origin, takedown } }: { of: StoredGoods }): ReactNode {
  if (takedown) return <TakedownBadge of={takedown} />;
  return (
    <span>
      <Badge status={status} />
      {damage && (
        <small className="line">
          {WORDS.problems[damage.problem]} {origin === 'fetched' && WORDS.refetching}
        </small>
      )}
    </span>
  );
}

function Repair({ of: goods }: { of: StoredGoods }): ReactNode {
  const { api } = useAccount();
  const [share, setShare] = useState<number>();
  const name = nameOf(goods);
  async function repair({ file }: FormValues): Promise<void> {
    const chosen = file('file');
    if (!chosen) throw new FieldError('file', WORDS.chooseFile);
    const another = new FieldError('file', WORDS.notTheSame(chosen.name, name));
    if (chosen.size !== goods.size) throw another;
    try {
      await api.upload('/goods', { checksum: goods.checksum }, chosen, { onProgress: setShare });
    } catch (error) {
      throw error instanceof ApiError && error.code === 'checksum_mismatch' ? another : error;
    } finally {
      setShare(undefined);
    }
  }
  return (
    <FormButton
      label={WORDS.repair}
      look="small"
      title={WORDS.repairTitle(name)}
      isHidden={!goods.damage || Boolean(goods.takedown)}
      submit={repair}
    >
      <p>{WORDS.repairText}</p>
      <Field label={WORDS.file} name="file" type="file" required />
      {share !== undefined && <progress aria-label={WORDS.upload} value={share} />}
    </FormButton>
  );
}

function Delete({ of: goods }: { of: StoredGoods }): ReactNode {
  const { api } = useAccount();
  return (
    <ConfirmButton
      label={WORDS.delete}
      look="small"
      kind={WORDS.theFile}
      name={nameOf(goods)}
      submit={() => api.send('DELETE', `/goods/${goods.checksum}`)}
    >
      <p>{goods.origin === 'upload' ? WORDS.deleteUpload : WORDS.deleteFetched}</p>
    </ConfirmButton>
  );
}
