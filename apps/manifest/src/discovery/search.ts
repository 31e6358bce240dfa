import type { Manifest } from '#libs/contracts';
import { foldText } from '#libs/kernel';
import type { PageRequest } from '#libs/ports';
import type { Page } from '#libs/runtime/event-sourcing';
import { pageOf } from '#libs/runtime/http';
import { discoveryIndex } from './discovery-indexes.js';
import { tokenFor, wordsIn, wordsOf } from './words.js';

/** Together these bound a search's cost, however many services there are. */
const MAX_PROBED_WORDS = 6;
const MAX_CANDIDATES = 300;

export interface Search extends PageRequest {
  q?: string;
  channel?: string;
  tag?: string;
}

export interface Listings {
  page(index: string, request: PageRequest): Promise<Page<Manifest>>;
}

/** Reads the shortest index that every match must be in, and checks its entries for the rest. */
export async function search(
  listings: Listings,
  audience: string,
  request: Search,
  hiddenMerchants: ReadonlySet<string>,
): Promise<Page<Manifest>> {
  const { q = '', channel, tag, offset, limit } = request;
  const isShown = ({ merchantId }: Manifest): boolean => !hiddenMerchants.has(merchantId);
  const words = wordsOf(q);
  if (words.length === 0 && q.trim() !== '') return { items: [], total: 0 };
  const tokens = words.slice(0, MAX_PROBED_WORDS).map(tokenFor);
  const indexes = [
    ...tokens.map((token) => discoveryIndex(audience, 'token', token)),
    ...(channel ? [discoveryIndex(audience, 'channel', channel)] : []),
    ...(tag ? [discoveryIndex(audience, 'tag', tag)] : []),
  ];
  if (words.length === 0 && indexes.length < 2) {
    const index = indexes[0] ?? discoveryIndex(audience, 'all');
    return hiddenMerchants.size === 0
      ? listings.page(index, { offset, limit })
      : pageOfShown(listings, index, request, isShown);
  }
  const index = await shortest(listings, indexes);
  const { items } = await listings.page(index, { offset: 0, limit: MAX_CANDIDATES });
  const found = rank(
    items.filter((manifest) => isShown(manifest) && passesFilters(manifest, request)),
    words,
  );
  return pageOf(found, request);
}

/** Exact among the newest candidates. Beyond them a hidden service keeps its place, so no page skips another. */
async function pageOfShown(
  listings: Listings,
  index: string,
  { offset, limit }: PageRequest,
  isShown: (manifest: Manifest) => boolean,
): Promise<Page<Manifest>> {
  const newest = await listings.page(index, { offset: 0, limit: MAX_CANDIDATES });
  const shown = newest.items.filter(isShown);
  const hidden = newest.items.length - shown.length;
  const items = shown.slice(offset, offset + limit);
  if (items.length < limit && newest.total > MAX_CANDIDATES) {
    const rest = { offset: offset + items.length + hidden, limit: limit - items.length };
    items.push(...(await listings.page(index, rest)).items.filter(isShown));
  }
  return { items, total: newest.total - hidden };
}

async function shortest(listings: Listings, indexes: string[]): Promise<string> {
  const sizes = await Promise.all(
    indexes.map(async (index) => (await listings.page(index, { offset: 0, limit: 1 })).total),
  );
  return indexes[sizes.indexOf(Math.min(...sizes))] ?? '';
}

function passesFilters({ acceptedChannels, tags }: Manifest, { channel, tag }: Search): boolean {
  if (channel && !acceptedChannels.includes(channel)) return false;
  return !tag || tags.map(foldText).includes(foldText(tag));
}

/** Those that have every word: by words in the name, then in the tags, then newest first. */
function rank(candidates: Manifest[], words: string[]): Manifest[] {
  const matches = candidates.flatMap((manifest) => {
    const inName = wordsIn(manifest.name, words);
    const inTags = wordsIn(manifest.tags.join(' '), words);
    const rest = words.filter((word) => !inName.includes(word) && !inTags.includes(word));
    if (rest.length > 0 && wordsIn(manifest.description, rest).length < rest.length) return [];
    return [{ manifest, inName: inName.length, inTags: inTags.length }];
  });
  return matches
    .sort(
      (a, b) =>
        b.inName - a.inName ||
        b.inTags - a.inTags ||
        Date.parse(b.manifest.createdAt) - Date.parse(a.manifest.createdAt),
    )
    .map(({ manifest }) => manifest);
}
