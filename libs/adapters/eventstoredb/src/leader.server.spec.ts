import { promisify } from 'node:util';
import stubs from '@eventstore/db-client/generated/streams_grpc_pb.js';
import { Metadata, Server, ServerCredentials, status } from '@grpc/grpc-js';
import { describe, expect, it, onTestFinished } from 'vitest';
import { Unavailable } from '#libs/kernel';
import { LOG_START, NO_STREAM } from '#libs/ports';
import type { EventStoreDb } from './index.js';
import { newEvents, openStore, REAL_SERVER, useServer } from './store.fixtures.js';

/** A node that ends every call with one status. */
async function refusingNode(code: status, trailers: Record<string, string> = {}) {
  const metadata = new Metadata();
  for (const [name, value] of Object.entries(trailers)) metadata.set(name, value);
  const requiresLeader: unknown[] = [];
  const refuse = (call: any) => {
    requiresLeader.push(...call.metadata.get('requires-leader'));
    call.emit('error', { code, details: 'Refused', metadata });
  };
  const node = new Server();
  node.addService(stubs.StreamsService, { read: refuse, batchAppend: refuse });
  const bind = promisify(node.bindAsync.bind(node));
  const port = await bind('127.0.0.1:0', ServerCredentials.createInsecure());
  onTestFinished(() => node.forceShutdown());
  return { url: `esdb://127.0.0.1:${port}?tls=false`, requiresLeader };
}

const calls: [string, (store: EventStoreDb) => Promise<unknown>, unknown][] = [
  ['append', (store) => store.append('stream', NO_STREAM, newEvents(1)), undefined],
  ['read', (store) => store.read('stream', 0), []],
  ['head', (store) => store.head(), LOG_START],
  ['probe', (store) => store.probe(), undefined],
];

describe.skipIf(REAL_SERVER)('a node that will not serve', () => {
  const server = useServer();

  it.each(calls)('sends %s on to the leader', async (_, call, result) => {
    const follower = await refusingNode(status.NOT_FOUND, {
      exception: 'not-leader',
      'leader-endpoint-host': '127.0.0.1',
      'leader-endpoint-port': new URL(server.url).port,
    });

    expect(await call(openStore(follower.url).store)).toEqual(result);
    expect(follower.requiresLeader).toEqual(['true']);
  });

  it.each([status.UNAUTHENTICATED, status.PERMISSION_DENIED])(
    'names the credentials as the cause of status %i, and logs that once',
    async (code) => {
      const { store, logger } = openStore((await refusingNode(code)).url);
      for (const [, call] of calls) {
        const error = await call(store).catch((error) => error);
        expect(error).toBeInstanceOf(Unavailable);
        expect(error.cause.message).toContain('refused the credentials in ITPAY_EVENTSTORE_URL');
      }
      expect(logger.error).toHaveBeenCalledTimes(1);
    },
  );

  it.each([status.UNAVAILABLE, status.ABORTED, status.UNKNOWN])(
    'is unavailable when it keeps answering status %i',
    async (code) => {
      const { store } = openStore((await refusingNode(code)).url);
      for (const [, call] of calls) await expect(call(store)).rejects.toThrow(Unavailable);
    },
  );
});
