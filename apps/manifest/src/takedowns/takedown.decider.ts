import type { Manifest, ManifestEvent } from '#libs/contracts';
import { timestamp } from '#libs/kernel';

export function takeDown({ takedown }: Manifest, reason: string, now: number): ManifestEvent[] {
  if (takedown?.reason === reason) return [];
  return [{ type: 'ManifestTakenDown', reason, takenDownAt: timestamp(now) }];
}

export function restore({ takedown }: Manifest, now: number): ManifestEvent[] {
  return takedown ? [{ type: 'ManifestRestored', restoredAt: timestamp(now) }] : [];
}
