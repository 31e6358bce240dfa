import { createHash } from 'node:crypto';
import { beginDownload } from './transfers.js';

/** Reads the first bytes of a download and then stops reading, which holds a large one open. */
export async function pauseDownload(url: string, firstBytes = 1024, headers = {}) {
  const response = await beginDownload(url, headers);
  const chunks = response.iterator();
  const hash = createHash('sha256');
  let received = 0;
  async function readUpTo(bytes: number) {
    while (received < bytes) {
      const { done, value } = await chunks.next();
      if (done) return;
      hash.update(value);
      received += value.length;
    }
  }

  await readUpTo(firstBytes);
  return {
    drop: () => response.socket.destroy(),
    /** Resolves with the SHA-256 of the whole body, and rejects if that is cut short. */
    finish: () => readUpTo(Infinity).then(() => hash.digest('hex')),
  };
}
