import { closeSync } from 'node:fs';
import type { Socket } from 'node:net';
import type { KoffiFunc } from 'koffi';

/** Linux's `F_DUPFD_CLOEXEC`. */
const DUPLICATE = 1030;
/** A client that keeps up would otherwise hold a thread of the pool for as long as it liked. */
const MOST_BYTES = 16 * 1024 * 1024;

interface SystemCalls {
  fcntl: KoffiFunc<(fd: number, command: number, type: 'int', least: number) => number>;
  sendfile: KoffiFunc<(to: number, from: number, position: [number], bytes: number) => number>;
}

let loaded: Promise<SystemCalls | undefined> | undefined;

/** Node has no `sendfile`. The library that reaches it is optional, and is loaded at first need. */
async function load(): Promise<SystemCalls | undefined> {
  if (process.platform !== 'linux' || !['x64', 'arm64'].includes(process.arch)) return undefined;
  const libc = (await import('koffi')).default.load(null);
  return {
    fcntl: libc.func('int fcntl(int, int, ...)'),
    sendfile: libc.func('int64_t sendfile(int, int, const int64_t *, size_t)'),
  };
}

export async function canSendFile(): Promise<boolean> {
  loaded ??= load().catch(() => undefined);
  return (await loaded) !== undefined;
}

/**
 * Has the kernel send as many of those bytes of the file as the socket takes now, and resolves with
 * their number. It is 0 after any failure, which the next ordinary read or write then reports.
 * Nothing may wait to be written to the socket, and the file has to stay open meanwhile.
 */
export async function sendFile(
  socket: Socket,
  fd: number,
  position: number,
  bytes: number,
): Promise<number> {
  const calls = await loaded;
  const socketFd = (socket as { _handle?: { fd?: number } | null })._handle?.fd ?? -1;
  if (!calls || socketFd < 0 || socket.destroyed || 'encrypted' in socket) return 0;
  // If the socket closed during the call, its number could go to another buyer's connection.
  const own = calls.fcntl(socketFd, DUPLICATE, 'int', 0);
  if (own < 0) return 0;
  try {
    return await new Promise((resolve) => {
      calls.sendfile.async(own, fd, [position], Math.min(bytes, MOST_BYTES), (error, sent) =>
        resolve(error ? 0 : Math.max(0, sent)),
      );
    });
  } finally {
    closeSync(own);
  }
}
