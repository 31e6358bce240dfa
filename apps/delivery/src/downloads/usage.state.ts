import type { EventIn } from '#libs/contracts';
import { existing } from '#libs/kernel';
import type { ByteRange } from '#libs/ports';
import { cover, gapsIn } from './coverage.js';

/** One response that is being sent. It may send its range up to `grantedTo` without asking again. */
export interface Download extends ByteRange {
  id: string;
  client: string;
  grantedTo: number;
  /**
   * Only a `counted` one adds to the copy under way. An `overtaken` one was running when its copy was
   * completed, and a `repair` began after that.
   */
  role: 'counted' | 'overtaken' | 'repair';
}

/** What has been done with a link. */
export interface Usage {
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

export const UNUSED: Usage = {
  running: [],
  covered: [],
  bytesServed: 0,
  started: 0,
  copies: 0,
  isClosed: false,
};

export function downloadOf({ running }: Usage, id: string): Download | undefined {
  return running.find((download) => download.id === id);
}

export function grantOf({ start, grantedTo }: Download): ByteRange {
  return { start, end: grantedTo };
}

export function evolveUsage(usage: Usage, event: EventIn<'delivery'>, size: number): Usage {
  switch (event.type) {
    case 'DownloadStarted': {
      const { downloadId: id, client, start, end, grantedTo, isRepair } = event;
      const role = isRepair ? 'repair' : 'counted';
      // Whoever begins another copy is done with the last, and their ranges now count again.
      const isNewCopy = !isRepair && usage.resumable?.client === client;
      return {
        ...usage,
        running: [...usage.running, { id, client, start, end, grantedTo, role }],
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
      return ended(usage, download, download.end - download.start);
    }
    case 'DownloadAbandoned': {
      if (event.voidsCopy) return uncopied(usage, size);
      const download = existing(downloadOf(usage, event.downloadId));
      const after = ended(usage, download, event.bytesSent);
      const until = event.resumableUntil;
      return until ? { ...after, resumable: { client: download.client, until } } : after;
    }
    case 'DeliveryDelivered':
    case 'CopyDelivered':
      return event.downloadId ? copied(usage, event.downloadId, event) : usage;
    case 'LinkSuspended':
      return extended(usage, event.suspendedAt, event.expiresAt);
    case 'LinkResumed':
      return { ...extended(usage, event.resumedAt, event.expiresAt), bytesServed: 0 };
    case 'DeliveryFailed':
      return event.code === 'goods_damaged' ? closed(usage) : usage;
    case 'LinkClosed':
    case 'DeliveryExpired':
    case 'DeliveryRevoked':
      return closed(usage);
    default:
      return usage;
  }
}

/** Of a download whose process died, all that was granted may be out, and none of it is charged. */
function ended(usage: Usage, download: Download, bytesSent: number | undefined): Usage {
  const { start, role } = download;
  const sent = bytesSent === undefined ? grantOf(download) : { start, end: start + bytesSent };
  return {
    ...usage,
    running: usage.running.filter(({ id }) => id !== download.id),
    covered: role === 'counted' ? cover(usage.covered, sent) : usage.covered,
    bytesServed: usage.bytesServed + (bytesSent ?? 0),
  };
}

function extended(usage: Usage, at: string, until: string): Usage {
  const { resumable } = usage;
  const isInGrace = resumable && Date.parse(at) < Date.parse(resumable.until);
  return isInGrace ? { ...usage, resumable: { ...resumable, until } } : usage;
}

function closed(usage: Usage): Usage {
  return { ...usage, running: [], lastCopy: undefined, isClosed: true };
}

function copied(
  usage: Usage,
  downloadId: string,
  { resumableUntil, tracksHandover }: { resumableUntil?: string; tracksHandover?: boolean },
): Usage {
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

/** Whichever download next sends the end of that one's range completes the copy, whole or resumed. */
function uncopied(usage: Usage, size: number): Usage {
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
