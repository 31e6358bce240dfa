import type { OnReadOpts, Socket } from 'node:net';
import { buildConnector } from 'undici';
import { borrowChunk, recycleChunk } from '#libs/blobs';

/** Sockets can share it, since each read is copied out before the next. */
const SMALL = Buffer.allocUnsafeSlow(64 * 1024);

/** undici's typings leave out that a connector returns the socket, through which it cancels an attempt. */
type Connector = (...args: Parameters<buildConnector.connector>) => Socket;

/** As undici's own, but a fast body without TLS is read in large pieces, into pooled chunks. */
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
  return {
    buffer: () => buffer,
    callback(length) {
      const received = buffer.subarray(0, length);
      const isFast = length >= SMALL.length;
      const chunk = buffer !== SMALL && isFast ? received : Buffer.from(received);
      if (chunk !== received) recycleChunk(buffer);
      buffer = isFast ? borrowChunk() : SMALL;
      return push(chunk);
    },
  };
}
