import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdtemp, open, rm } from 'node:fs/promises';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { beforeEach, describe, expect, it, onTestFinished } from 'vitest';
import { canSendFile, sendFile } from './sendfile.js';

const GOODS = randomBytes(48 * 1024 * 1024);

async function connection() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const client = connect((server.address() as AddressInfo).port, '127.0.0.1');
  const [socket] = (await once(server, 'connection')) as [Socket];
  server.close();
  onTestFinished(() => [client, socket].forEach((end) => end.destroy()));
  return { client, socket: socket.on('error', () => undefined) };
}

describe.runIf(process.platform === 'linux')('sendFile', () => {
  let fd: number;

  beforeEach(async () => {
    expect(await canSendFile()).toBe(true);
    const folder = await mkdtemp(join(tmpdir(), 'itpay-sendfile-'));
    const file = await open(join(folder, 'goods'), 'w+');
    await file.writeFile(GOODS);
    ({ fd } = file);
    return () => file.close().then(() => rm(folder, { recursive: true }));
  });

  it('sends just the bytes asked for, and none beyond the end of the file', async () => {
    const { client, socket } = await connection();
    expect(await sendFile(socket, fd, 7, 1000)).toBe(1000);
    expect(await sendFile(socket, fd, GOODS.length - 3, 1000)).toBe(3);
    socket.end();

    expect(await buffer(client)).toEqual(
      Buffer.concat([GOODS.subarray(7, 1007), GOODS.subarray(-3)]),
    );
  });

  it('does not wait for a client that reads nothing, and counts only what went out', async () => {
    const { client, socket } = await connection();
    let position = 0;
    for (let sent; (sent = await sendFile(socket, fd, position, GOODS.length));) position += sent;
    socket.end();

    expect(position).toBeGreaterThan(0);
    expect(position).toBeLessThan(GOODS.length);
    expect((await buffer(client)).equals(GOODS.subarray(0, position))).toBe(true);
  });

  it('stays with its own connection when that is closed during the call', async () => {
    const { client, socket } = await connection();
    const sending = sendFile(socket, fd, 0, 1000);
    await Promise.resolve();
    socket.destroy();

    expect(await sending).toBe(1000);
    expect(await buffer(client)).toEqual(GOODS.subarray(0, 1000));
    expect(await sendFile(socket, fd, 0, 1000)).toBe(0);
  });

  it('sends nothing from a file that cannot be read', async () => {
    const { socket } = await connection();
    expect(await sendFile(socket, -1, 0, 1000)).toBe(0);
  });
});
