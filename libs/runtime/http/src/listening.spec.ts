import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer, get } from 'node:http';
import { text } from 'node:stream/consumers';
import { setImmediate } from 'node:timers/promises';
import { expect, it, onTestFinished } from 'vitest';
import { openPort } from './listening.js';

async function open(port = 0) {
  const server = createServer();
  const listening = await openPort(server, { host: '127.0.0.1', port }, (options) =>
    once(server.listen(options), 'listening'),
  );
  const close = () => Promise.all([once(server.close(), 'close'), listening.close()]);
  onTestFinished(async () => void (server.listening && (await close())));
  return { server, port: listening.port, close };
}

it.runIf(process.platform === 'linux')('takes a crowd of connections in a few turns', async () => {
  const { server, port } = await open();
  let accepted = 0;
  server.on('connection', (connection) => {
    accepted += 1;
    connection.destroy();
  });
  const crowd = `let left = 200;
    for (let at = 0; at < 200; at++) net.connect(${port}, '127.0.0.1', () => --left || process.exit());`;
  // Blocks this process until all of them wait to be accepted.
  expect(spawnSync(process.execPath, ['-e', crowd]).status).toBe(0);

  for (let turn = 0; turn < 25; turn++) await setImmediate();
  expect(accepted).toBe(200);
});

it('does not share its port with a second server, and frees it once its replies are over', async () => {
  const { server, port, close } = await open();
  await expect(open(port)).rejects.toThrow(`port ${port}: it is in use`);

  const running: any[] = [];
  server.on('request', (_, response) => running.push(response));
  const replies = Array.from({ length: 8 }, async () => {
    const [response] = await once(get({ host: '127.0.0.1', port, agent: false }), 'response');
    return text(response);
  });
  await expect.poll(() => running.length).toBe(8);
  let isClosed = false;
  const closed = close().then(() => (isClosed = true));
  await expect(fetch(`http://127.0.0.1:${port}`)).rejects.toThrow('fetch failed');
  expect(isClosed).toBe(false);

  for (const response of running) response.end('whole');
  expect(new Set(await Promise.all(replies))).toEqual(new Set(['whole']));
  await closed;
  expect((await open(port)).port).toBe(port);
});
