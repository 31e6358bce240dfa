import { type ReactNode, useState } from 'react';
import { useLocation } from 'wouter';
import type { Schemas } from '#libs/sdk/api-types';
import { ApiError, CHANNEL_NAMES } from '#libs/web';
import { isNotFound, useAccount, useRead } from '../api/hooks.js';
import { Button } from '../ui/button.js';
import { FieldError } from '../ui/errors.js';
import { Check, Field, FieldGroup, TextArea } from '../ui/fields.js';
import { type FormValues, Form } from '../ui/form.js';
import { Card, Page } from '../ui/page.js';
import { Loaded, Notice } from '../ui/states.js';
import { AfterSaleFields, afterSaleFrom } from './after-sale-fields.js';
import { fulfillmentFrom, GoodsFields, goodsDraftOf } from './goods-fields.js';
import { PriceFields, priceRowsOf, pricingFrom } from './price-fields.js';
import { changedParts, conflictText, ownChanges, type Terms } from './service-changes.js';
import { useServiceCreation } from './service-creation.js';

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
  // The form stays with the version that it was filled from, whatever later reads find.
  const [opened, setOpened] = useState<View>();
  if (!opened && query.isFetchedAfterMount && query.data) setOpened(query.data);
  const isDeleted = isNotFound(query.error);
  return (
    <Page
      title="Edit service"
      back={isDeleted ? ['/services', 'Services'] : [`/services/${id}`, opened?.name ?? 'Service']}
    >
      {opened ? (
        <Editor key={opened.revision} service={opened} isDeleted={isDeleted} onReopen={setOpened} />
      ) : (
        <Loaded query={query}>{() => null}</Loaded>
      )}
    </Page>
  );
}

/** A tag that came through the API may hold a comma, so an untouched list is not split anew. */
function tagsFrom(text: string | undefined, service: View | undefined): string[] {
  if (service && text === service.tags.join(', ')) return service.tags;
  return text?.split(/\s*,\s*/).filter(Boolean) ?? [];
}

/** The first is the default wallet, so the service's own order is kept. */
function channelsFrom(checked: string[], service: View | undefined): View['accepted_channels'] {
  if (checked.length === 0)
    throw new FieldError('accepted_channels', 'Choose at least one wallet.');
  const kept = service?.accepted_channels.filter((channel) => checked.includes(channel)) ?? [];
  return [...new Set([...kept, ...checked])] as View['accepted_channels'];
}

function Editor({
  service,
  isDeleted,
  onReopen,
}: {
  service?: View;
  isDeleted?: boolean;
  onReopen?: (latest: View) => void;
}): ReactNode {
  const { api } = useAccount();
  const [, navigate] = useLocation();
  const [prices, setPrices] = useState(() => priceRowsOf(service));
  const [goods, setGoods] = useState(() => goodsDraftOf(service));
  const create = useServiceCreation();
  const [newer, setNewer] = useState<View>();
  const edited = isDeleted ? undefined : service;

  async function update(opened: View, terms: Terms, onto?: View): Promise<string> {
    const changes = onto ? ownChanges(opened, terms) : terms;
    const expected_revision = (onto ?? opened).revision;
    try {
      await api.send('POST', '/services', { ...changes, id: opened.id, expected_revision });
    } catch (error) {
      if (isNotFound(error)) throw new ApiError(404, 'not_found', 'Nothing was saved.');
      if (!(error instanceof ApiError) || error.code !== 'revision_conflict') throw error;
      const latest = await api.get<View>(`/services/${opened.id}`);
      // The other change may be this very one, whose reply was lost.
      if (changedParts(latest, terms).length === 0) return opened.id;
      setNewer(latest);
      throw new Error(conflictText(opened, latest, terms), { cause: error });
    }
    return opened.id;
  }

  async function save(filled: FormValues): Promise<void> {
    const { text, all } = filled;
    const terms: Terms = {
      ...pricingFrom(prices, service),
      fulfillment: fulfillmentFrom(goods),
      name: text('name') ?? '',
      description: text('description') ?? '',
      accepted_channels: channelsFrom(all('channels'), service),
      settlement_currency: text('settlement')?.toUpperCase() ?? prices[0]?.currency ?? 'USD',
      endpoint: text('endpoint') ?? 'none',
      tags: tagsFrom(text('tags'), service),
      ...afterSaleFrom(filled),
    };
    const savedId = await (edited
      ? update(edited, terms, newer)
      : create(terms, Boolean(text('draft'))));
    navigate(`/services/${savedId}`);
  }

  return (
    <div className="editor">
      <Form
        submit={save}
        submitLabel={edited ? (newer ? 'Save only my changes' : 'Save') : 'Publish'}
        extra={
          edited ? (
            newer && <Button onClick={() => onReopen?.(newer)}>Discard my changes</Button>
          ) : (
            <Button type="submit" name="draft" value="yes">
              Save as a draft
            </Button>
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
            <FieldGroup label="Wallets" field="accepted_channels">
              {Object.entries(CHANNEL_NAMES).map(([channel, label]) => (
                <Check
                  key={channel}
                  label={label}
                  name="channels"
                  value={channel}
                  defaultChecked={service?.accepted_channels.some((one) => one === channel) ?? true}
                />
              ))}
            </FieldGroup>
          </div>
        </Card>
        <Card title="After the sale">
          <AfterSaleFields service={service} />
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
                field="settlement_currency"
                defaultValue={service?.settlement_currency}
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
        {isDeleted && (
          <Notice tone="bad">
            This service has been deleted. What you typed is still here, and you can publish it as a
            new service, with a new payment link.
          </Notice>
        )}
      </Form>
    </div>
  );
}
