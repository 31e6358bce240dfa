import { isListed, type Manifest, takesPayments } from '#libs/contracts';
import { foldText, type Scope, scopeKey } from '#libs/kernel';
import type { IndexEntry } from '#libs/runtime/event-sourcing';
import { tokensOf } from './words.js';

/** Only the end of a long description in an unspaced script is beyond this. */
const MAX_TOKENS = 1500;
/** Above any time in milliseconds, so that the field that has the token ranks before age. */
const FIELD_WEIGHT = 1e13;

/** Live services are for everyone, and test services for their own merchant's test keys. */
export function audienceOf(scope: Scope | undefined): string {
  return scope?.livemode === false ? scopeKey(scope) : 'live';
}

export function isShownTo(manifest: Manifest, audience: string): boolean {
  return takesPayments(manifest) && audienceOf(manifest) === audience;
}

export function discoveryIndex(
  audience: string,
  by: 'all' | 'channel' | 'tag' | 'token',
  value = '',
): string {
  return `discovery:${audience}:${by}:${encodeURIComponent(by === 'tag' ? foldText(value) : value)}`;
}

export function discoveryIndexes(manifest: Manifest): IndexEntry[] {
  if (!isListed(manifest)) return [];
  const audience = audienceOf(manifest);
  const createdAt = Date.parse(manifest.createdAt);
  const filters = [
    discoveryIndex(audience, 'all'),
    ...manifest.acceptedChannels.map((channel) => discoveryIndex(audience, 'channel', channel)),
    ...manifest.tags.map((tag) => discoveryIndex(audience, 'tag', tag)),
  ];
  return [
    ...filters.map((index) => ({ index, score: createdAt })),
    ...[...weighTokens(manifest)].slice(0, MAX_TOKENS).map(([token, weight]) => ({
      index: discoveryIndex(audience, 'token', token),
      score: weight * FIELD_WEIGHT + createdAt,
    })),
  ];
}

/** Each token with the weight of the best field that has it, best first. */
function weighTokens({ name, tags, description }: Manifest): Map<string, number> {
  const fields = [name, tags.join(' '), description];
  const weights = new Map<string, number>();
  for (const [at, text] of fields.entries()) {
    for (const token of tokensOf(text)) {
      if (!weights.has(token)) weights.set(token, fields.length - at);
    }
  }
  return weights;
}
