import {
  type ByteRange,
  type Delivery,
  DELIVERY_FOLD,
  type DeliveryEvent,
  type Download,
  downloadOf,
  lengthOf,
  linkExpiresAt,
  type Receipt,
} from '#libs/contracts';
import { exactTime, existing, timestamp } from '#libs/kernel';
import { delivered } from '../lifecycle/lifecycle.decider.js';
import { downloadInProgress, expired, refusalFor } from '../lifecycle/refusals.js';
import {
  assertAccessible,
  canBeCompleted,
  isAccessible,
  isWornOut,
  mayRepair,
  sizeOf,
  wholeAgainUntil,
} from './link-rules.js';
import { nextStep } from './steps.js';
import { isSuspended, suspend } from './suspension.decider.js';

const MAX_SIDE_BY_SIDE = 16;

export interface DownloadRequest extends ByteRange {
  client: string;
  /** The client says that what it asked for before may not have arrived. */
  again?: boolean;
}

export interface StartDownload extends DownloadRequest {
  downloadId: string;
  now: number;
}

export interface Progress {
  downloadId: string;
  /** How long a client may fetch a copy again after it is complete. */
  graceMs: number;
  now: number;
}

/** Throws unless that client may ask for that range. Returns true if it would be a repair. */
export function admit(delivery: Delivery, request: Omit<StartDownload, 'downloadId'>): boolean {
  const { client, again, now } = request;
  const isRepair =
    mayRepair(delivery, client, now) &&
    (!isWhole(delivery, request) || Boolean(again && wholeAgainUntil(delivery, now)));
  if (!isRepair) assertAccessible(delivery, now);
  return isRepair;
}

/** Throws while other downloads keep this one from starting. */
export function assertRoomFor(delivery: Delivery, request: DownloadRequest): void {
  const { running } = delivery.usage;
  // A request that its client has given up on can look alive here for a minute.
  const isExclusive = !request.again && isWhole(delivery, request);
  const isInTheWay = (other: Download): boolean =>
    other.client !== request.client || (isExclusive && isWhole(delivery, other));
  if (running.some(isInTheWay) || running.length >= MAX_SIDE_BY_SIDE || isWornOut(delivery)) {
    throw downloadInProgress();
  }
}

function isWhole(delivery: Delivery, range: ByteRange): boolean {
  return lengthOf(range) === sizeOf(delivery);
}

export function startDownload(delivery: Delivery, command: StartDownload): DeliveryEvent[] {
  const { downloadId, client, start, end, now } = command;
  const isRepair = admit(delivery, command);
  assertRoomFor(delivery, command);
  const role = isRepair ? 'repair' : 'counted';
  const step = nextStep(delivery, { id: downloadId, client, start, end, grantedTo: start, role });
  // A step that decides anything waits until its bytes have been read from storage.
  const grantedTo = step.completesCopy || step.to === end ? start : step.to;
  const range = { start, end, grantedTo };
  return [
    { type: 'DownloadStarted', downloadId, client, ...range, isRepair, startedAt: timestamp(now) },
  ];
}

/** For a download that has sent all it was granted, and has more in hand. */
export function advanceDownload(
  delivery: Delivery,
  { downloadId, graceMs, now }: Progress,
  issueReceipt: () => Receipt,
): DeliveryEvent[] {
  const download = downloadOf(delivery.usage, downloadId);
  if (!download) throw refusalFor(delivery, now);
  const { to, completesCopy } = nextStep(delivery, download);
  const at = timestamp(now);
  if (to === download.grantedTo && to < download.end) throw expired('byte_budget', at, now);

  const step: DeliveryEvent =
    to === download.end
      ? { type: 'DownloadFinished', downloadId, finishedAt: at }
      : { type: 'DownloadAdvanced', downloadId, grantedTo: to };
  if (!completesCopy) return expireIfHopeless(delivery, step, now);
  const copy = { downloadId, resumableUntil: exactTime(now + graceMs) };
  return delivery.receipt
    ? [{ type: 'CopyDelivered', ...copy, deliveredAt: at, tracksHandover: true }, step]
    : [delivered(issueReceipt(), copy), step];
}

/** `bytesSent` is unknown if the process that served it died. */
export function abandonDownload(
  delivery: Delivery,
  { downloadId, graceMs, now }: Progress,
  bytesSent?: number,
): DeliveryEvent[] {
  const download = downloadOf(delivery.usage, downloadId);
  if (!download) return [];
  // Its copy counts as delivered although these bytes were still on their way, so the grace starts now.
  const isWholeAgain = download.role === 'repair' && isWhole(delivery, download);
  // A grace that waits for a repair is not cut short.
  const graceEnd = isSuspended(delivery)
    ? linkExpiresAt(existing(delivery.link))
    : exactTime(now + graceMs);
  const resumableUntil = download.role === 'overtaken' || isWholeAgain ? graceEnd : undefined;
  const abandonedAt = timestamp(now);
  return expireIfHopeless(
    delivery,
    { type: 'DownloadAbandoned', downloadId, bytesSent, resumableUntil, abandonedAt },
    now,
  );
}

/** The grace that the break starts is extended too, and the bytes that it cost end nothing. */
export function abandonOnDamage(
  delivery: Delivery,
  progress: Progress,
  bytesSent: number,
): DeliveryEvent[] {
  const abandoned = abandonDownload(delivery, progress, bytesSent).slice(0, 1);
  return [...abandoned, ...suspend(delivery, progress.now)];
}

/** Held, for a download that never sent its last bytes, until the log can be told so. */
export function unsentLease(downloadId: string): string {
  return `unsent:${downloadId}`;
}

/** Opens the link again if that download completed a copy. The receipt stands, and no second is signed. */
export function voidCopy(delivery: Delivery, downloadId: string, now: number): DeliveryEvent[] {
  if (delivery.usage.lastCopy?.downloadId !== downloadId) return [];
  const event = {
    type: 'DownloadAbandoned',
    downloadId,
    voidsCopy: true,
    abandonedAt: timestamp(now),
  } as const;
  // Past its deadline the link would give nothing, while the grace still gives the file.
  return isAccessible(DELIVERY_FOLD.evolve(delivery, event), now) ? [event] : [];
}

function expireIfHopeless(delivery: Delivery, event: DeliveryEvent, now: number): DeliveryEvent[] {
  const after = DELIVERY_FOLD.evolve(delivery, event);
  const isIdle = after.status === 'ready' && after.usage.running.length === 0;
  if (!isIdle || isSuspended(after) || canBeCompleted(after)) return [event];
  return [event, { type: 'DeliveryExpired', reason: 'byte_budget', expiredAt: timestamp(now) }];
}

/** How far the download may send now. One that is no longer running has been granted its end. */
export function grantedTo(delivery: Delivery, { downloadId, end }: StartDownload): number {
  return downloadOf(delivery.usage, downloadId)?.grantedTo ?? end;
}
