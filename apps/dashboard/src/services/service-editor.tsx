import { type ReactNode, useState } from 'react';
import { useLocation } from 'wouter';
import type { Schemas } from '#libs/sdk/api-types';
import { ApiError } from '#libs/web';
import { isNotFound, useAccount, useRead } from '../api/hooks.js';
import { useParam } from '../ui/address.js';
import { Button } from '../ui/button.js';
import { FieldError } from '../ui/errors.js';
import { Check, Field, FieldGroup, TextArea } from '../ui/fields.js';
import { type FormValues, Form } from '../ui/form.js';
import { CHANNEL_LABELS } from '../ui/formats.js';
import { Card, Page } from '../ui/page.js';
import { Loaded, Notice } from '../ui/states.js';
import { AfterSaleFields, afterSaleFrom } from './after-sale-fields.js';
import { atSharedBlocks, blankGoods, goodsDraftOf, goodsFrom } from './bundles/goods-draft.js';
import { OwnGoods, SharedGoods } from './bundles/goods-fields.js';
import { WORDS } from './editor-wording.js';
import { isKind, KINDS } from './kinds.js';
import { ListingFields, listingFrom } from './listing-fields.js';
import { OptionalFields, tagsFrom } from './optional-fields.js';
import { PriceFields } from './price-fields.js';
import { atRows, priceRowsOf, pricingFrom } from './price-rows.js';
import { conflictText, isSaved, mergeOnto, requestOf, type Terms } from './service-changes.js';
import { useServiceCreation } from './service-creation.js';

type View = Schemas['ServiceView'];

export function NewService(): ReactNode {
  return (
    <Page title={WORDS.newService} back={['/services', WORDS.services]}>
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
      title={WORDS.editService}
      back={
        isDeleted
          ? ['/services', WORDS.services]
          : [`/services/${id}`, opened?.name ?? WORDS.service]
      }
    >
      {opened ? (
        <Editor key={opened.revision} service={opened} isDeleted={isDeleted} onReopen={setOpened} />
      ) : (
        <Loaded query={query}>{() => null}</Loaded>
      )}
    </Page>
  );
}

/** The first is the default wallet, so the service's own order is kept. */
function channelsFrom(checked: string[], service: View | undefined): View['accepted_channels'] {
  if (checked.length === 0) throw new FieldError('accepted_channels', WORDS.chooseWallet);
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
  const [kind] = useParam('sells');
  const [goods, setGoods] = useState(() =>
    service ? goodsDraftOf(service) : blankGoods(KINDS[isKind(kind) ? kind : 'files']),
  );
  const [coverId, setCoverId] = useState(service?.cover_id ?? '');
  const create = useServiceCreation();
  const [newer, setNewer] = useState<View>();
  const edited = isDeleted ? undefined : service;

  async function update(opened: View, terms: Terms, onto?: View): Promise<string> {
    const merged = onto ? mergeOnto(onto, opened, terms) : terms;
    const changes = requestOf(merged);
    const expected_revision = (onto ?? opened).revision;
    try {
      await api.send('POST', '/services', { ...changes, id: opened.id, expected_revision });
    } catch (error) {
      if (isNotFound(error)) throw new ApiError(404, 'not_found', WORDS.nothingSaved);
      if (!(error instanceof ApiError) || error.code !== 'revision_conflict')
        throw atRows(error, merged.pricing, prices);
      const latest = await api.get<View>(`/services/${opened.id}`);
      // The other change may be this very one, whose reply was lost.
      if (isSaved(changes, latest)) return opened.id;
      setNewer(latest);
      throw new Error(conflictText(opened, latest, terms), { cause: error });
    }
    return opened.id;
  }

  async function save(filled: FormValues): Promise<void> {
    const { text, all } = filled;
    const terms: Terms = {
      goods: goodsFrom(goods, prices),
      ...pricingFrom(prices, service),
      name: text('name') ?? '',
      description: text('description') ?? '',
      accepted_channels: channelsFrom(all('channels'), service),
      settlement_currency: text('settlement')?.toUpperCase() ?? prices[0]?.currency ?? 'USD',
      endpoint: text('endpoint') ?? 'none',
      tags: tagsFrom(text('tags'), service),
      ...afterSaleFrom(filled),
      ...listingFrom(filled, coverId),
    };
    const savedId = await (
      edited ? update(edited, terms, newer) : create(requestOf(terms), Boolean(text('draft')))
    ).catch((error: unknown) => {
      throw atSharedBlocks(error, goods, prices);
    });
    navigate(`/services/${savedId}`);
  }

  return (
    <div className="editor">
      <Form
        submit={save}
        submitLabel={edited ? (newer ? WORDS.saveMine : WORDS.save) : WORDS.publish}
        extra={
          edited ? (
            newer && <Button onClick={() => onReopen?.(newer)}>{WORDS.discard}</Button>
          ) : (
            <Button type="submit" name="draft" value="yes">
              {WORDS.saveDraft}
            </Button>
          )
        }
      >
        <Card title={WORDS.whatYouSell}>
          <div className="stack">
            <Field
              label={WORDS.name}
              name="name"
              defaultValue={service?.name}
              maxLength={200}
              required
            />
            <TextArea
              label={WORDS.description}
              name="description"
              defaultValue={service?.description}
              maxLength={2000}
            />
          </div>
        </Card>
        <Card title={WORDS.goods}>
          <SharedGoods
            draft={goods}
            rows={prices}
            onChange={setGoods}
            saved={service?.fulfillment}
          />
        </Card>
        <Card title={WORDS.prices}>
          <div className="stack">
            <PriceFields
              rows={prices}
              onChange={setPrices}
              goodsOf={(row) => (
                <OwnGoods draft={goods} rows={prices} row={row} onChange={setGoods} />
              )}
            />
            <FieldGroup label={WORDS.wallets} field="accepted_channels">
              {Object.entries(CHANNEL_LABELS).map(([channel, label]) => (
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
        <Card title={WORDS.afterSale}>
          <AfterSaleFields service={service} />
        </Card>
        <Card title={WORDS.inShop}>
          <ListingFields service={service} coverId={coverId} onCover={setCoverId} />
        </Card>
        <Card title={WORDS.optional}>
          <OptionalFields service={service} />
        </Card>
        {isDeleted && <Notice tone="bad">{WORDS.deleted}</Notice>}
      </Form>
    </div>
  );
}
