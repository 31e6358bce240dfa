import { existing } from '#libs/kernel';
import type { EventIn } from '../catalogue.js';
import { addRange, type ByteRange, gapsIn } from './byte-ranges.js';

/** One response that is being sent. It may send its range up to `grantedTo` without asking again. */
export interface Download extends ByteRange {
  id: string;
  client: string;
  grantedTo: number;
  /**
   * Only a `counted` one adds to the copy under way. An `overtaken` one was running when its copy was
   * completed, and a `repair` fetches a completed copy again.
   */
  role: 'counted' | 'overtaken' | 'repair';
  /** Until then it needs no lease to count as alive. */
  aliveUntil?: string;
}

/** What has been done with a link. */
export interface LinkUsage {
  running: Download[];
  /** What ended downloads have sent of the copy under way. */
  covered: ByteRange[];
  /** By downloads that have ended. */
  bytesServed: number;
  started: number;
  copies: number;
  /** Who may fetch the last copy again. */
  resumable?: { client: string; until: string };
  /** The download that completed the last copy, with the bytes charged before it. Gone once another starts. */
  lastCopy?: { downloadId: string; end: number; bytesServed: number };
  isClosed: boolean;
}

export const UNUSED_LINK: LinkUsage = {
  running: [],
  covered: [],
  bytesServed: 0,
  started: 0,
  copies: 0,
  isClosed: false,
};

export function downloadOf({ running }: LinkUsage, id: string): Download | undefined {
  return running.find((download) => download.id === id);
}

export function grantOf({ start, grantedTo }: Download): ByteRange {
  return { start, end: grantedTo };
}

export function evolveUsage(usage: LinkUsage, event: EventIn<'delivery'>, size: number): LinkUsage {
  switch (event.type) {
    case 'DownloadStarted': {
      const { downloadId: id, client, start, end, grantedTo, isRepair, aliveUntil } = event;
      const role = isRepair ? 'repair' : 'counted';
      // A client that starts a new copy gives up its right to fetch the last one again.
      const isNewCopy = !isRepair && usage.resumable?.client === client;
      return {
        ...usage,
        running: [...usage.running, { id, client, start, end, grantedTo, role, aliveUntil }],
        started: usage.started + 1,
        resumable: isNewCopy ? undefined : usage.resumable,
        lastCopy: undefined,
      };
    }
    case 'DownloadAdvanced': {
      const { downloadId, grantedTo } = event;
      const running = usage.running.map((d) => (d.id === downloadId ? { ...d, grantedTo } : d));
      return { ...usage, running };
    }
    case 'DownloadFinished': {
      const download = existing(downloadOf(usage, event.downloadId));
      return endDownload(usage, download, download.end - download.start);
    }
    case 'DownloadAbandoned': {
      if (event.voidsCopy) return undoLastCopy(usage, size);
      const download = existing(downloadOf(usage, event.downloadId));
      const after = endDownload(usage, download, event.bytesSent);
      const until = event.resumableUntil;
      return until ? { ...after, resumable: { client: download.client, until } } : after;
    }
    case 'DeliveryDelivered':
    case 'CopyDelivered':
      return event.downloadId ? completeCopy(usage, event.downloadId, event) : usage;
    case 'LinkSuspended':
      return extendGrace(usage, event.suspendedAt, event.expiresAt);
    case 'LinkResumed':
      return { ...extendGrace(usage, event.resumedAt, event.expiresAt), bytesServed: 0 };
    case 'DeliveryFailed':
      return event.code === 'goods_damaged' ? close(usage) : usage;
    case 'LinkClosed':
    case 'DeliveryExpired':
    case 'DeliveryRevoked':
    case 'DeliveryReissued':
      return close(usage);
    default:
      return usage;
  }
}

/** `bytesSent` is unknown if the process died. Then all that was granted counts as sent, free of charge. */
function endDownload(
  usage: LinkUsage,
  download: Download,
  bytesSent: number | undefined,
): LinkUsage {
  const { start, role } = download;
  const sent = bytesSent === undefined ? grantOf(download) : { start, end: start + bytesSent };
  return {
    ...usage,
    running: usage.running.filter(({ id }) => id !== download.id),
    covered: role === 'counted' ? addRange(usage.covered, sent) : usage.covered,
    bytesServed: usage.bytesServed + (bytesSent ?? 0),
  };
}

function extendGrace(usage: LinkUsage, at: string, until: string): LinkUsage {
  const { resumable } = usage;
  const isInGrace = resumable && Date.parse(at) < Date.parse(resumable.until);
  return isInGrace ? { ...usage, resumable: { ...resumable, until } } : usage;
}

function close(usage: LinkUsage): LinkUsage {
  return { ...usage, running: [], lastCopy: undefined, isClosed: true };
}

function completeCopy(
  usage: LinkUsage,
  downloadId: string,
  { resumableUntil, tracksHandover }: { resumableUntil?: string; tracksHandover?: boolean },
): LinkUsage {
  const { client, end } = existing(downloadOf(usage, downloadId));
  return {
    ...usage,
    running: usage.running.map((d) => (d.role === 'counted' ? { ...d, role: 'overtaken' } : d)),
    covered: [],
    copies: usage.copies + 1,
    resumable: { client, until: existing(resumableUntil) },
    lastCopy: tracksHandover ? { downloadId, end, bytesServed: usage.bytesServed } : undefined,
  };
}

/** Leaves only the last byte of that download's range missing, so whoever sends it completes the copy. */
function undoLastCopy(usage: LinkUsage, size: number): LinkUsage {
  const { end, bytesServed } = existing(usage.lastCopy);
  return {
    ...usage,
    covered: gapsIn([{ start: Math.max(0, end - 1), end }], size),
    bytesServed,
    copies: usage.copies - 1,
    resumable: undefined,
    lastCopy: undefined,
  };
}
