import { describe, expect, it } from 'vitest';
import { Refusal } from '#libs/kernel';
import { imageFormatOf } from './image-format.js';
import { PICTURES } from './images.fixtures.js';

describe.each(PICTURES)('a %s', (_, contentType, bytes) => {
  it('is known by its bytes', () => {
    expect(imageFormatOf(bytes)).toEqual({ contentType, width: 7, height: 5 });
  });

  it('is refused wherever it is cut short', () => {
    // A PNG's last four bytes are the checksum of an empty chunk.
    for (let length = 0; length < bytes.length - 4; length++) {
      expect(() => imageFormatOf(bytes.subarray(0, length)), `at ${length}`).toThrow(Refusal);
    }
  });

  it('is read or refused with any one byte changed, and nothing else', () => {
    for (const at of bytes.keys()) {
      for (const value of [0, 0x7f, 0xff]) {
        const damaged = Buffer.from(bytes).fill(value, at, at + 1);
        try {
          expect(imageFormatOf(damaged).contentType).toBe(contentType);
        } catch (error) {
          expect(error).toBeInstanceOf(Refusal);
        }
      }
    }
  });
});

it("passes over the frame of a JPEG's thumbnail", () => {
  const jpeg = PICTURES[1]![2];
  const thumbnail = Buffer.from('ffe1000bffc000110800010001', 'hex');
  const bytes = Buffer.concat([jpeg.subarray(0, 2), thumbnail, jpeg.subarray(2)]);
  expect(imageFormatOf(bytes)).toMatchObject({ width: 7, height: 5 });
});
