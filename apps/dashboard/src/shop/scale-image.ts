const LONGEST_SIDE = 1200;
/** WhatsApp shows no larger picture in a link's preview. */
const MAX_BYTES = 600_000;
const JPEG_QUALITY = 0.85;
const SHRINK = 0.75;

/**
 * Draws the picture anew, upright and small enough for a phone. The copy has none of the camera's
 * data, such as where it was taken. Rejects if the browser cannot read the file as a picture.
 */
export async function scaleImage(file: Blob): Promise<File> {
  const picture = await createImageBitmap(file);
  try {
    const largest = Math.min(1, LONGEST_SIDE / Math.max(picture.width, picture.height));
    for (let scale = largest; ; scale *= SHRINK) {
      const copy = await draw(picture, scale);
      if (copy.size <= MAX_BYTES) return new File([copy], 'image');
    }
  } finally {
    picture.close();
  }
}

function draw(picture: ImageBitmap, scale: number): Promise<Blob> {
  const width = Math.max(1, Math.round(picture.width * scale));
  const height = Math.max(1, Math.round(picture.height * scale));
  const canvas = new OffscreenCanvas(width, height);
  const context = canvas.getContext('2d');
  if (!context) throw new Error('The browser has no canvas');
  context.imageSmoothingQuality = 'high';
  context.drawImage(picture, 0, 0, width, height);
  const { data } = context.getImageData(0, 0, width, height);
  const isSeeThrough = data.some((value, at) => at % 4 === 3 && value < 255);
  return canvas.convertToBlob(
    isSeeThrough ? { type: 'image/png' } : { type: 'image/jpeg', quality: JPEG_QUALITY },
  );
}
