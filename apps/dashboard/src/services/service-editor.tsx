import { type ReactNode, useState } from 'react';
import { useLocation } from 'wouter';
import type { Schemas } from '#libs/sdk/api-types';
import { ApiError, CHANNEL_NAMES } from '#libs/web';
import { readAll, useAccount, useRead } from '../api/hooks.js';
import { Check, Field, TextArea } from '../ui/fields.js';
import { type FormValues, Form } from '../ui/form.js';
import { Card, Page } from '../ui/page.js';
import { Loaded } from '../ui/states.js';
import { fulfillmentFrom, GoodsFields, goodsDraftOf } from './goods-fields.js';
import { PriceFields, priceRowsOf, pricingFrom } from './price-fields.js';
import { changedParts, conflictText, ownChanges, type Terms } from './service-changes.js';

type View = Schemas['ServiceView'];

export function NewService(): ReactNode {
  return (
    <Page title="New service" back={['/services', 'Services']}>
      <Editor />
    </Page>
  );
}

export function EditService({ id }: { id: string }): ReactNode {
  const query = useRead<View>(`/services/${id}`);
  return (
    <Page title="Edit service" back={[`/services/${id}`, query.data?.name ?? 'Service']}>
      <Loaded query={query}>
        {(service) => query.isFetchedAfterMount && <PinnedEditor first={service} />}
      </Loaded>
    </Page>
  );
}

/** The form stays with the version that it was filled from, however often the service is read again. */
function PinnedEditor({ first }: { first: View }): ReactNode {
  const [service, setService] = useState(first);
  return <Editor key={service.revision} service={service} onReopen={setService} />;
}

/** A tag that came through the API may hold a comma, so an untouched list is not split anew. */
function tagsFrom(text: string | undefined, service: View | undefined): string[] {
  if (service && text === service.tags.join(', ')) return service.tags;
  return text?.split(/\s*,\s*/).filter(Boolean) ?? [];
}

/** The first is the default wallet, so the service's own order is kept. */
function channelsFrom(checked: string[], service: View | undefined): View['accepted_channels'] {
  if (checked.length === 0) throw new Error('Choose at least one wallet.');
  const kept = service?.accepted_channels.filter((channel) => checked.includes(channel)) ?? [];
  return [...new Set([...kept, ...checked])] as View['accepted_channels'];
}

function Editor({
  service,
  onReopen,
}: {
  service?: View;
  onReopen?: (latest: View) => void;
}): ReactNode {
  const { api } = useAccount();
  const [, navigate] = useLocation();
  const [prices, setPrices] = useState(() => priceRowsOf(service));
  const [goods, setGoods] = useState(() => goodsDraftOf(service));
  // Once it exists, a second try has to update it.
  const [id, setId] = useState<string>();
  const [newer, setNewer] = useState<View>();

  /** The API takes a known name as an update, which here would overwrite another service. */
  async function assertNameIsFree(name: string): Promise<void> {
    const others = await readAll<View>(api, '/services');
    if (others.some((other) => other.name.normalize() === name.normalize()))
      throw new Error('You already have a service with this name.');
  }

  async function create(terms: Terms, isDraft: boolean): Promise<string> {
    if (!id) await assertNameIsFree(terms.name ?? '');
    const saved = await api.send<View>('POST', '/services', { ...terms, id });
    setId(saved.id);
    if (!isDraft) await api.send('PATCH', `/services/${saved.id}/activate`);
    return saved.id;
  }

  async function update(opened: View, terms: Terms, onto?: View): Promise<string> {
    const changes = onto ? ownChanges(opened, terms) : terms;
    const expected_revision = (onto ?? opened).revision;
    try {
      await api.send('POST', '/services', { ...changes, id: opened.id, expected_revision });
    } catch (error) {
      if (!(error instanceof ApiError) || error.code !== 'revision_conflict') throw error;
      const latest = await api.get<View>(`/services/${opened.id}`);
      // The other change may be this very one, whose reply was lost.
      if (changedParts(latest, terms).length === 0) return opened.id;
      setNewer(latest);
      throw new Error(conflictText(opened, latest, terms), { cause: error });
    }
    return opened.id;
  }

  async function save({ text, all }: FormValues): Promise<void> {
    const terms: Terms = {
      ...pricingFrom(prices, service),
      fulfillment: fulfillmentFrom(goods),
      name: text('name') ?? '',
      description: text('description') ?? '',
      accepted_channels: channelsFrom(all('channels'), service),
      settlement_currency: text('settlement')?.toUpperCase() ?? prices[0]?.currency ?? 'USD',
      endpoint: text('endpoint') ?? 'none',
      tags: tagsFrom(text('tags'), service),
    };
    const savedId = await (service
      ? update(service, terms, newer)
      : create(terms, Boolean(text('draft'))));
    navigate(`/services/${savedId}`);
  }

  return (
    <div className="editor">
      <Form
        submit={save}
        submitLabel={newer ? 'Save only my changes' : service ? 'Save' : 'Publish'}
        extra={
          service ? (
            newer && (
              <button type="button" onClick={() => onReopen?.(newer)}>
                Discard my changes
              </button>
            )
          ) : (
            <button name="draft" value="yes">
              Save as a draft
            </button>
          )
        }
      >
        <Card title="What you sell">
          <div className="stack">
            <Field label="Name" name="name" defaultValue={service?.name} maxLength={200} required />
            <TextArea
              label="Description (optional)"
              name="description"
              defaultValue={service?.description}
              maxLength={2000}
            />
          </div>
        </Card>
        <Card title="Goods">
          <GoodsFields draft={goods} onChange={setGoods} />
        </Card>
        <Card title="Prices">
          <div className="stack">
            <PriceFields rows={prices} onChange={setPrices} />
            <fieldset>
              <legend>Wallets</legend>
              {Object.entries(CHANNEL_NAMES).map(([channel, label]) => (
                <Check
                  key={channel}
                  label={label}
                  name="channels"
                  value={channel}
                  defaultChecked={service?.accepted_channels.some((one) => one === channel) ?? true}
                />
              ))}
            </fieldset>
          </div>
        </Card>
        <Card title="Optional">
          <div className="stack">
            <Field
              label="Webhook URL"
              hint="Told of each payment and delivery."
              name="endpoint"
              type="url"
              defaultValue={service?.endpoint === 'none' ? '' : service?.endpoint}
            />
            <div className="row fields">
              <Field
                label="Settlement currency"
                hint="That of the first price, if left empty."
                name="settlement"
                defaultValue={service?.settlement_currency}
                pattern="[A-Za-z]{3}"
                list="currencies"
              />
              <Field
                label="Tags"
                hint="Separated by commas. Buyers' agents search them."
                name="tags"
                defaultValue={service?.tags.join(', ')}
              />
            </div>
          </div>
        </Card>
      </Form>
    </div>
  );
}
