import { once } from 'node:events';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { type AddressInfo, connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { createServer } from 'node:tls';
import { beforeAll, describe, expect, it } from 'vitest';
import { NO_STREAM } from '#libs/ports';
import { freePort, hasTools, runTool } from '#testing/local-servers';
import { newEvents, openStore, REAL_SERVER, useServer } from './store.fixtures.js';

const TOOLS = { openssl: 'on Debian, apt-get install openssl' };

describe.runIf(!REAL_SERVER && hasTools('TLS', TOOLS))('a server with a private CA', () => {
  const server = useServer();
  let caFile: string;
  let port: number;

  beforeAll(async () => {
    const folder = await mkdtemp(join(tmpdir(), 'itpay-tls-'));
    const keyFile = join(folder, 'key.pem');
    caFile = join(folder, 'cert.pem');
    await runTool('openssl', [
      ...'req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -subj /CN=store'.split(' '),
      ...['-addext', 'subjectAltName=DNS:localhost', '-keyout', keyFile, '-out', caFile],
    ]);
    const identity = { key: await readFile(keyFile), cert: await readFile(caFile) };
    const front = createServer({ ...identity, ALPNProtocols: ['h2'] }, (client) =>
      pipeline(client, connect(server.double.ports[0]!, '127.0.0.1'), client, () => undefined),
    );
    await once(front.listen(0, '127.0.0.1'), 'listening');
    port = (front.address() as AddressInfo).port;
    return () => (front.close(), rm(folder, { recursive: true }));
  });

  it('is reached with tlsCAFile', async () => {
    const { store } = openStore(`esdb://user:secret@localhost:${port}?tlsCAFile=${caFile}`);
    await store.append('stream', NO_STREAM, newEvents(1));

    expect(await store.read('stream', 0)).toHaveLength(1);
  });

  it.each([
    ['no CA', () => `localhost:${port}`, /self-signed certificate/],
    ['a name that is not its own', () => `127.0.0.1:${port}?tlsCAFile=${caFile}`, /altnames|IP/],
    ['TLS turned off', () => `localhost:${port}?tls=false`, /expects TLS/],
    ['TLS where there is none', () => `localhost:${server.double.ports[0]}`, /SSL routines/],
    ['the wrong port', async () => `127.0.0.1:${await freePort()}`, /ECONNREFUSED/],
  ])('names the cause when discovery is given %s', async (_, address, cause) => {
    const { store } = openStore(`esdb+discover://user:secret@${await address()}`);
    const error = await store.probe().catch((error) => error);
    expect(error.cause.message).toMatch(cause);
    expect(error.cause.message).not.toContain('secret');
  });
});
