import type { IncomingHttpHeaders } from 'node:http';
import { create as contentDisposition } from 'content-disposition';
import { type ByteRange, type Delivery, lengthOf } from '#libs/contracts';
import { existing, sha256Hex } from '#libs/kernel';
import { sizeOf } from './link-rules.js';
import { parseRange } from './range-header.js';

const OPAQUE = 'application/octet-stream';
const MEDIA_TYPE = /^[\w.+-]+\/[\w.+-]+(; ?[\w-]+=[\w.+-]+)*$/;

export function savedName({ id, filename, keyDerivation }: Delivery): string {
  return (filename ?? id) + (keyDerivation ? '.enc' : '');
}

/** A `Content-Disposition`, with a name in plain ASCII for the clients that read no other. */
export function saveAs(filename: string): string {
  return contentDisposition(filename, { fallback: filename.replace(/[^ -~]|["%]/gu, '_') });
}

/** For anything that a link serves. */
export function attachmentHeaders(filename: string, type: string): Record<string, string> {
  return {
    'content-type': type,
    'content-disposition': saveAs(filename),
    'cache-control': 'no-store, no-transform',
    // HTML or SVG that is opened all the same must not run on the gateway's origin.
    'content-security-policy': "sandbox; default-src 'none'",
    'referrer-policy': 'no-referrer',
    'x-robots-tag': 'noindex',
  };
}

export function downloadHeaders(delivery: Delivery, range?: ByteRange): Record<string, string> {
  const { keyDerivation, goodsType } = delivery;
  const size = sizeOf(delivery);
  const type = !keyDerivation && MEDIA_TYPE.test(goodsType) ? goodsType : OPAQUE;
  return {
    ...attachmentHeaders(savedName(delivery), type),
    ...validators(delivery),
    ...(range && { 'content-range': `bytes ${range.start}-${range.end - 1}/${size}` }),
    'content-length': String(range ? lengthOf(range) : size),
    'accept-ranges': 'bytes',
    // A proxy that took the whole file in would spend the link whether or not the buyer got it.
    'x-accel-buffering': 'no',
  };
}

/** Undefined for the whole file, which is also the answer to a part of some other file. */
export function requestedRange(
  delivery: Delivery,
  { range, 'if-range': known }: IncomingHttpHeaders,
): ByteRange | undefined {
  const isSameFile =
    known === undefined || Object.values(validators(delivery)).includes(String(known));
  return isSameFile ? parseRange(range, sizeOf(delivery)) : undefined;
}

function validators({ checksum, keyDerivation, link }: Delivery): Record<string, string> {
  const { goods, readyAt } = existing(link);
  return {
    etag: `"${keyDerivation ? sha256Hex(goods.blobKey) : checksum}"`,
    'last-modified': new Date(readyAt).toUTCString(),
  };
}
