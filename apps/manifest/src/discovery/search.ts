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
): Promise<Page<Manifest>> {
  const { q = '', channel, tag, offset, limit } = request;
  const words = wordsOf(q);
  if (words.length === 0 && q.trim() !== '') return { items: [], total: 0 };
  const tokens = words.slice(0, MAX_PROBED_WORDS).map(tokenFor);
  const indexes = [
    ...tokens.map((token) => discoveryIndex(audience, 'token', token)),
    ...(channel ? [discoveryIndex(audience, 'channel', channel)] : []),
    ...(tag ? [discoveryIndex(audience, 'tag', tag)] : []),
  ];
  if (words.length === 0 && indexes.length < 2) {
    return listings.page(indexes[0] ?? discoveryIndex(audience, 'all'), { offset, limit });
  }
  const index = await shortest(listings, indexes);
  const { items } = await listings.page(index, { offset: 0, limit: MAX_CANDIDATES });
  const found = rank(
    items.filter((manifest) => passesFilters(manifest, request)),
    words,
  );
  return pageOf(found, request);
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
