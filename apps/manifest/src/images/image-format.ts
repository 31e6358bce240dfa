import { Refusal } from '#libs/kernel';

export const IMAGE_TYPES = ['image/png', 'image/jpeg', 'image/webp'] as const;
export const MAX_IMAGE_BYTES = 2 * 1024 * 1024;
/** A small file can unpack to more pixels than a phone has memory for. */
export const MAX_IMAGE_SIDE = 4096;

interface Size {
  width: number;
  height: number;
}

export interface ImageFormat extends Size {
  contentType: (typeof IMAGE_TYPES)[number];
}

interface Reader {
  contentType: ImageFormat['contentType'];
  /** Matches the first bytes, in hex. */
  signature: RegExp;
  /** Undefined, or a `RangeError`, if the file is damaged or cut short. */
  sizeOf: (bytes: Buffer) => Size | undefined;
}

const READERS: Reader[] = [
  { contentType: 'image/png', signature: /^89504e470d0a1a0a/, sizeOf: pngSize },
  { contentType: 'image/jpeg', signature: /^ffd8ff/, sizeOf: jpegSize },
  { contentType: 'image/webp', signature: /^52494646.{8}57454250/, sizeOf: webpSize },
];

/** Goes by the bytes alone. It reads the file's structure and decodes no pixels. */
export function imageFormatOf(bytes: Buffer): ImageFormat {
  const start = bytes.toString('hex', 0, 12);
  const reader = READERS.find(({ signature }) => signature.test(start));
  if (!reader) {
    const message = 'The body must be a PNG, JPEG or WebP file itself: curl --data-binary @FILE.';
    throw new Refusal('unsupported_media_type', message);
  }
  const { width = 0, height = 0 } = trySizeOf(reader, bytes) ?? {};
  if (width === 0 || height === 0) {
    throw new Refusal('invalid_request', 'The image is damaged or cut short. Save it again.');
  }
  if (Math.max(width, height) > MAX_IMAGE_SIDE) {
    const message = `The image has ${width} × ${height} pixels. A side may have at most ${MAX_IMAGE_SIDE}.`;
    throw new Refusal('invalid_request', message, { max_side: MAX_IMAGE_SIDE });
  }
  return { contentType: reader.contentType, width, height };
}

function trySizeOf({ sizeOf }: Reader, bytes: Buffer): Size | undefined {
  try {
    return sizeOf(bytes);
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

/** A chunk is its length, its name, its data and a checksum. */
function pngSize(bytes: Buffer): Size | undefined {
  const nameAt = (chunk: number): string => bytes.toString('latin1', chunk + 4, chunk + 8);
  let hasPixels = false;
  for (let at = 8; nameAt(at) !== 'IEND'; at += 12 + bytes.readUInt32BE(at)) {
    hasPixels ||= nameAt(at) === 'IDAT';
  }
  if (nameAt(8) !== 'IHDR' || !hasPixels) return undefined;
  return { width: bytes.readUInt32BE(16), height: bytes.readUInt32BE(20) };
}

/** The frames that browsers decode: baseline, extended and progressive. */
const JPEG_FRAMES = [0xc0, 0xc1, 0xc2];
const JPEG_END = Buffer.from([0xff, 0xd9]);

/** Steps over whole segments, since the one with the camera's data holds a thumbnail's frame. */
function jpegSize(bytes: Buffer): Size | undefined {
  for (let at = 2; bytes.readUInt8(at) === 0xff;) {
    const marker = bytes.readUInt8(at + 1);
    if (JPEG_FRAMES.includes(marker)) {
      if (!bytes.includes(JPEG_END, at)) return undefined;
      return { width: bytes.readUInt16BE(at + 7), height: bytes.readUInt16BE(at + 5) };
    }
    const isPadding = marker === 0xff;
    at += isPadding ? 1 : 2 + bytes.readUInt16BE(at + 2);
  }
  return undefined;
}

function webpSize(bytes: Buffer): Size | undefined {
  if (bytes.length < 8 + bytes.readUInt32LE(4)) return undefined;
  switch (bytes.toString('latin1', 12, 16)) {
    case 'VP8 ':
      return { width: bytes.readUInt16LE(26) & 0x3fff, height: bytes.readUInt16LE(28) & 0x3fff };
    case 'VP8L': {
      const bits = bytes.readUInt32LE(21);
      return { width: (bits & 0x3fff) + 1, height: ((bits >> 14) & 0x3fff) + 1 };
    }
    case 'VP8X':
      return { width: bytes.readUIntLE(24, 3) + 1, height: bytes.readUIntLE(27, 3) + 1 };
    default:
      return undefined;
  }
}
