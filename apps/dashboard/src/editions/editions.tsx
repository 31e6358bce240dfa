import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { type List, LIVE_MS, useAccount, useRead } from '../api/hooks.js';
import { ConfirmButton, FormButton } from '../ui/actions.js';
import { TextArea } from '../ui/fields.js';
import { Card } from '../ui/page.js';
import { Loaded } from '../ui/states.js';
import { Table } from '../ui/table.js';
import { Badge, Time } from '../ui/values.js';

type Service = Schemas['ServiceView'];
type Edition = Schemas['EditionView'];

/** Offers a service's present file to its earlier buyers, and shows how the latest offers went. */
export function Editions({ service }: { service: Service }): ReactNode {
  return service.fulfillment?.type === 'signed_url' && <EditionsCard service={service} />;
}

function EditionsCard({ service }: { service: Service }): ReactNode {
  const query = useRead<List<Edition>>('/editions', { service_id: service.id, limit: 5 }, LIVE_MS);
  const { checksum } = service.fulfillment?.goods ?? {};
  const isUnderWay = query.data?.data.some(
    ({ status, goods }) => status === 'running' && goods.checksum === checksum,
  );
  return (
    <Card title="Editions" actions={<OfferButton service={service} isHidden={isUnderWay} />}>
      <Loaded query={query}>
        {({ data }) =>
          data.length === 0 ? (
            <p className="soft">
              After you give this service a new file, you can offer it free to those who bought an
              earlier one.
            </p>
          ) : (
            <Table
              rows={data}
              columns={{
                File: (edition) => (
                  <span>
                    <bdi>{fileName(edition)}</bdi>
                    <small className="line">{edition.note}</small>
                  </span>
                ),
                Status: ({ status }) => <Badge status={status} />,
                Progress: (edition) => <Progress edition={edition} />,
                Started: ({ created_at }) => <Time at={created_at} />,
                Actions: (edition) => <StopButton edition={edition} />,
              }}
            />
          )
        }
      </Loaded>
    </Card>
  );
}

function fileName({ goods }: { goods?: { filename?: string } } = {}): string {
  return goods?.filename ?? 'the file';
}

function OfferButton({ service, isHidden }: { service: Service; isHidden?: boolean }): ReactNode {
  const { api } = useAccount();
  const name = fileName(service.fulfillment);
  return (
    <FormButton
      label="Offer to earlier buyers"
      title={`Offer “${name}” to earlier buyers of “${service.name}”?`}
      submitLabel="Offer it"
      isHidden={isHidden}
      submit={({ text, key }) =>
        api.send('POST', '/editions', { service_id: service.id, note: text('note') }, key)
      }
    >
      <p>
        Each buyer gets it free, and a mail if they gave an address. Buyers are skipped if they have
        this file already, were refunded in full, had their delivery revoked, or no longer
        subscribe.
      </p>
      <TextArea
        label="Note to buyers (optional)"
        hint="Say what is new."
        name="note"
        maxLength={1000}
      />
    </FormButton>
  );
}

function Progress({ edition }: { edition: Edition }): ReactNode {
  const { status, total, offered, skipped, failed, failure } = edition;
  const done = offered + skipped + failed;
  const counts = Object.entries({ offered, skipped, failed })
    .filter(([name, count]) => count > 0 || name === 'offered')
    .map(([name, count]) => `${count.toLocaleString()} ${name}`);
  return (
    <span>
      {status === 'running' && <progress aria-label="Payments done" value={done} max={total} />}
      <span className="line">
        {counts.join(', ')}, of {total.toLocaleString()} {total === 1 ? 'payment' : 'payments'}
      </span>
      {status === 'completed' && offered === 0 && skipped > 0 && (
        <small className="line">
          Every buyer has this file already, or is not owed it. For a new edition, first edit the
          service and give it the new file.
        </small>
      )}
      {failure && (
        <small className="line">
          {failure.message} Mend that and offer it again: nobody gets it twice.
        </small>
      )}
    </span>
  );
}

function StopButton({ edition }: { edition: Edition }): ReactNode {
  const { api } = useAccount();
  return (
    <ConfirmButton
      label="Stop"
      look="small"
      kind="offering"
      name={fileName(edition)}
      isHidden={edition.status !== 'running'}
      submit={() => api.send('POST', `/editions/${edition.id}/cancel`)}
    >
      <p>Buyers who have been offered it keep it. If you offer it again, only the others get it.</p>
    </ConfirmButton>
  );
}
