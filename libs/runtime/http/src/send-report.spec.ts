import fastify from 'fastify';
import { expect, it, onTestFinished, vi } from 'vitest';
import { sendReport } from './send-report.js';

it('breaks the connection when a report fails midway', async () => {
  const logger = { debug: vi.fn(), info: vi.fn(), warn: vi.fn(), error: vi.fn() };
  const outage = Promise.withResolvers<string>();
  async function* chunks() {
    yield 'date,payout\n';
    yield await outage.promise;
  }
  const server = fastify().get('/', (_, reply) => sendReport(reply, 'text/csv', chunks(), logger));
  onTestFinished(() => server.close());

  const response = await fetch(await server.listen({ host: '127.0.0.1', port: 0 }));
  outage.reject(new Error('The view store is gone'));

  await expect(response.text()).rejects.toThrow('terminated');
  expect(logger.warn).toHaveBeenCalledOnce();
});
