import { type ReactNode, useState } from 'react';
import { Link } from 'wouter';
import type { Schemas } from '#libs/sdk/api-types';
import { ApiError } from '#libs/web';
import { LIVE_MS, useAccount } from '../api/hooks.js';
import { ConfirmButton, FormButton } from '../ui/actions.js';
import { FieldError } from '../ui/errors.js';
import { Field, inWords, useFilter } from '../ui/fields.js';
import type { FormValues } from '../ui/form.js';
import { Card, Page } from '../ui/page.js';
import { Empty } from '../ui/states.js';
import { PagedTable } from '../ui/table.js';
import { Badge, Id, sizeText, Time } from '../ui/values.js';

type StoredGoods = Schemas['StoredGoodsView'];

const STATUSES = inWords(['intact', 'damaged']);
const PROBLEMS: Record<Schemas['DamageView']['problem'], string> = {
  changed: 'Its content has changed',
  short: 'It is cut short',
  long: 'It is longer than it was',
  missing: 'It is missing',
};

function nameOf({ filename, origin, checksum }: StoredGoods): string {
  return filename ?? `${origin === 'upload' ? 'Upload' : 'Fetched file'} ${checksum.slice(0, 8)}`;
}

export function Goods(): ReactNode {
  const [status, filter] = useFilter('status', 'Any status', STATUSES);
  return (
    <Page title="Goods" actions={filter}>
      <Card>
        <PagedTable<StoredGoods>
          path="/goods"
          query={{ status }}
          everyMs={LIVE_MS}
          keyOf={({ checksum }) => checksum}
          empty={
            <Empty title={status ? `No ${status} goods` : 'No goods'}>
              The files that you upload for your <Link href="/services">services</Link> are listed
              here.
            </Empty>
          }
          columns={{
            File: (goods) => (
              <span>
                <bdi>{nameOf(goods)}</bdi>
                <small className="line">
                  <Id id={goods.checksum} />
                </small>
              </span>
            ),
            Size: ({ size }) => sizeText(size).replace(' ', '\u00a0'),
            Status: (goods) => <Status of={goods} />,
            Stored: ({ created_at }) => <Time at={created_at} />,
            'Last checked': ({ checked_at, damage }) => (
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
    </Page>
  );
}

function Status({ of: { status, damage, origin } }: { of: StoredGoods }): ReactNode {
  return (
    <span>
      <Badge status={status} />
      {damage && (
        <small className="line">
          {PROBLEMS[damage.problem]}. {origin === 'fetched' && 'It is being fetched again.'}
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
    if (!chosen) throw new FieldError('file', 'Choose the file.');
    const another = new FieldError(
      'file',
      `“${chosen.name}” is not the same file as “${name}”. To sell another file, edit the service.`,
    );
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
      label="Repair"
      look="small"
      title={`Repair “${name}”`}
      isHidden={!goods.damage}
      submit={repair}
    >
      <p>Upload the very same file again. Its sales then go on, and waiting buyers’ links work.</p>
      <Field label="File" name="file" type="file" required />
      {share !== undefined && <progress aria-label="Upload" value={share} />}
    </FormButton>
  );
}

function Delete({ of: goods }: { of: StoredGoods }): ReactNode {
  const { api } = useAccount();
  return (
    <ConfirmButton
      label="Delete"
      look="small"
      kind="the file"
      name={nameOf(goods)}
      submit={() => api.send('DELETE', `/goods/${goods.checksum}`)}
    >
      <p>
        {goods.origin === 'upload'
          ? 'To sell this file again, you will have to upload it again.'
          : 'Its next sale fetches it again.'}{' '}
        Receipts stay valid.
      </p>
    </ConfirmButton>
  );
}
