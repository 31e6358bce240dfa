import { once } from 'node:events';
import { createServer } from 'node:http';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { hasTools } from '#testing/local-servers';
import { dashboardQueries } from './dashboard-queries.js';
import { PROMETHEUS_TOOLS, startPrometheus } from './prometheus-server.js';

describe.runIf(hasTools('the local Prometheus', PROMETHEUS_TOOLS))('a local Prometheus', () => {
  const target = createServer((_, response) =>
    response.writeHead(200, { 'content-type': 'text/plain' }).end('itpay_parked_events 2\n'),
  );
  let prometheus;

  beforeAll(async () => {
    await once(target.listen(0, '127.0.0.1'), 'listening');
    prometheus = await startPrometheus([`127.0.0.1:${target.address().port}`]);
  });

  afterAll(async () => {
    await prometheus?.remove();
    target.close();
  });

  it('scrapes its targets into a namespace, and evaluates the alerts', async () => {
    await expect
      .poll(() => prometheus.query('ALERTS{alertname="ItpayEventsParked"}'))
      .toMatchObject([{ metric: { namespace: 'itpay', alertstate: 'pending' } }]);
  });

  it('accepts every query of the dashboards', async () => {
    const queries = dashboardQueries();
    expect(new Set(queries.map(({ dashboard }) => dashboard)).size).toBe(4);
    for (const { expr } of queries)
      await expect(prometheus.query(expr)).resolves.toBeInstanceOf(Array);
  });

  it('rejects a query that Prometheus refuses', async () => {
    await expect(prometheus.query('sum(')).rejects.toThrow(/refused sum\(: .*parse error/);
  });
});
