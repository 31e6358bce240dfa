import type { OnReadOpts, Socket } from 'node:net';
import { buildConnector } from 'undici';
import { borrowChunk, POOLED_CHUNK_BYTES, recycleChunk } from '#libs/kernel';

/** Sockets can share it, since each read is copied out before the next. */
const SMALL = Buffer.allocUnsafeSlow(64 * 1024);

/** A body's last chunks never return to the pool, so for a small one they would be mostly waste. */
const LARGE_BODY_BYTES = 2 * POOLED_CHUNK_BYTES;

/** undici's typings leave out that a connector returns the socket, through which it cancels an attempt. */
type Connector = (...args: Parameters<buildConnector.connector>) => Socket;

/** As undici's own, but a large, fast body without TLS is read in large pieces, into pooled chunks. */
export function connectorFor(options: buildConnector.BuildOptions): Connector {
  const secure = buildConnector(options) as Connector;
  return (target, connected) => {
    if (target.protocol === 'https:') return secure(target, connected);
    const onread = pooledReads((chunk) => socket.push(chunk));
    const plain = buildConnector({ ...options, maxCachedSessions: 0, onread }) as Connector;
    const socket = plain(target, connected);
    return socket;
  };
}

function pooledReads(push: (chunk: Buffer) => boolean): OnReadOpts {
  let buffer: Buffer = SMALL;
  // A short read, as at the end of each body, halves it.
  let streakBytes = 0;
  return {
    buffer: () => buffer,
    callback(length) {
      const received = buffer.subarray(0, length);
      const isFast = length >= SMALL.length;
      const chunk = buffer !== SMALL && isFast ? received : Buffer.from(received);
      if (chunk !== received) recycleChunk(buffer);
      streakBytes = isFast ? Math.min(streakBytes + length, 4 * LARGE_BODY_BYTES) : streakBytes / 2;
      buffer = isFast && streakBytes >= LARGE_BODY_BYTES ? borrowChunk() : SMALL;
      return push(chunk);
    },
  };
}
