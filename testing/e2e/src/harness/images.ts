import { PNG } from 'pngjs';
import type { Api } from './api.js';

/** A gradient, whose colours follow from `hue`. */
export function png(width = 4, height = 3, hue = 0) {
  const picture = new PNG({ width, height });
  for (let at = 0; at < width * height; at++) {
    const [across, down] = [(at % width) / width, at / width / height];
    picture.data.set([(hue * 70 + 40) % 256, 60 + across * 140, 220 - down * 150, 255], at * 4);
  }
  return PNG.sync.write(picture);
}

export function newImage(merchant: Api, bytes: Uint8Array = png()) {
  return merchant.ok('POST', '/v1/images', bytes);
}
