import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { hasTools } from '#testing/local-servers';
import {
  downloads,
  durations,
  preparations,
  requests,
} from '../alerts/objective-cases.fixtures.js';
import { HEALTHY, perMinute, promtoolTest, replica, steady } from '../alerts/promtool.fixtures.js';
import { dashboardQueries } from '../dashboard-queries.js';
import { ALERTS_FILE, DASHBOARDS_FOLDER } from '../paths.js';
import { PROMETHEUS_TOOLS } from '../prometheus-server.js';
import { dashboardFiles } from './dashboard-files.js';
import { GATEWAY_ONLY, SHORT_ROUTES, WALLET_OUTAGE } from './objectives.js';

const committed = new Map(
  readdirSync(DASHBOARDS_FOLDER).map((name) => [
    name,
    readFileSync(join(DASHBOARDS_FOLDER, name), 'utf8'),
  ]),
);

it('has committed what the generator writes (npm run dashboards)', async () => {
  expect(Object.fromEntries(committed)).toEqual(Object.fromEntries(await dashboardFiles()));
});

it.each([GATEWAY_ONLY, SHORT_ROUTES, WALLET_OUTAGE])('shares %s with the alerts', (matchers) => {
  expect(readFileSync(ALERTS_FILE, 'utf8')).toContain(matchers);
});

describe.each([...committed.keys()])('%s', (name) => {
  const dashboard = JSON.parse(committed.get(name)!);
  const panels = dashboard.panels.filter(({ type }) => type !== 'row');

  it('has panels that neither overlap nor leave the grid', () => {
    const cells = dashboard.panels.flatMap(({ gridPos: { x, y, w, h } }) =>
      Array.from({ length: w * h }, (_, i) => [x + (i % w), y + Math.floor(i / w)]),
    );
    expect(new Set(cells.map(String)).size).toBe(cells.length);
    expect(Math.max(...cells.map(([x]) => x))).toBe(23);
  });

  it('gives each panel a description, a unit, thresholds and the chosen data source', () => {
    expect(panels).not.toEqual([]);
    for (const panel of panels) {
      expect(panel).toMatchObject({
        description: expect.stringMatching(/\w/),
        datasource: { uid: '${datasource}' },
        fieldConfig: { defaults: { unit: expect.any(String), thresholds: { mode: 'absolute' } } },
      });
    }
  });

  it('filters every selector by a namespace whose "All" is .*', () => {
    const queries = panels.flatMap(({ targets }) => targets.map(({ expr }) => expr)).join('\n');
    const selectors = queries.match(/\b(itpay|process|nodejs)_\w+(\{[^}]*\})?/g);
    expect(selectors.filter((each) => !each.includes('namespace=~"$namespace"'))).toEqual([]);
    expect(dashboard.templating.list).toContainEqual(
      expect.objectContaining({ name: 'namespace', includeAll: true, allValue: '.*' }),
    );
  });
});

describe.runIf(hasTools('the dashboards', PROMETHEUS_TOOLS))('the overview', () => {
  const failingDownloads = downloads({
    delivered: perMinute(9),
    error: perMinute(1),
    refused: perMinute(50),
  });

  it.each([
    ['Downloads work, last hour', 0.9, failingDownloads],
    ['Downloads work: budget left', -99, failingDownloads],
    ['Goods ready in 30 s, last hour', 0.8, preparations(perMinute(10), perMinute(8))],
    ['API answers, last hour', 1, requests({ 201: perMinute(5) })],
    ['API answers, last hour', 0, requests({ 500: perMinute(5) })],
    [
      'API answers, last hour',
      1,
      requests({ 503: perMinute(5) }, { route: '/v1/payment-intents' }),
    ],
    ['API answers in 2.5 s: budget left', 0.5, durations(perMinute(200), perMinute(199))],
    ['Event lag', 70, { 'itpay_projection_lag_seconds{projection="calls"}': steady(70) }],
    ['Services missing', 0, {}],
    ['Services missing', 1, { [replica('delivery')]: '1 1 stale' }],
  ])('shows "%s" as %d', (title, value, series) => {
    const { expr } = dashboardQueries().find(({ panel }) => panel === title)!;
    const test = { series: { ...HEALTHY, ...series }, minute: 60, expected: { '{}': value } };
    expect(promtoolTest({ ...test, expr: `round(${expr}, 0.001)` })).toBeUndefined();
  });
});
