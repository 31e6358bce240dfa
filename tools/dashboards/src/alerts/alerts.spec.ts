import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { hasTools } from '#testing/local-servers';
import { ALERTS_FILE, RUNBOOKS_FILE } from '../paths.js';
import { PROMETHEUS_TOOLS } from '../prometheus-server.js';
import { INTEGRITY_CASES } from './integrity-cases.fixtures.js';
import { OBJECTIVE_CASES } from './objective-cases.fixtures.js';
import { PROCESS_CASES } from './process-cases.fixtures.js';
import { HEALTHY, promtoolTest } from './promtool.fixtures.js';
import { WORK_CASES } from './work-cases.fixtures.js';

const CASES = { ...OBJECTIVE_CASES, ...PROCESS_CASES, ...WORK_CASES, ...INTEGRITY_CASES };
const rules = parse(readFileSync(ALERTS_FILE, 'utf8')).groups.flatMap((group) => group.rules);
const names = rules.map((rule) => rule.alert).toSorted();

describe('the alerts', () => {
  it('and the runbooks match one to one', () => {
    const sections = readFileSync(RUNBOOKS_FILE, 'utf8').matchAll(/^### (\w+)\n\n[^#\n]/gm);
    expect([...sections].map(([, name]) => name).toSorted()).toEqual(names);
  });

  it('and their cases match one to one', () => {
    expect(Object.keys(CASES).toSorted()).toEqual(names);
  });
});

describe.each(rules)('$alert', ({ alert, expr, labels, annotations }) => {
  const cases = CASES[alert] ?? [];

  it('says how urgent it is, what is wrong, and where its runbook is', () => {
    expect(labels.severity).toMatch(/^(critical|warning)$/);
    expect(annotations).toEqual({
      summary: expect.stringMatching(/\w/),
      description: expect.stringMatching(/\w/),
      runbook: `docs/operator/runbooks.md#${alert.toLowerCase()}`,
    });
  });

  it('can be narrowed to a namespace in every selector', () => {
    const selectors = expr.match(/\b(itpay|process|nodejs|kube)_\w+(\{[^}]*\})?/g);
    expect(selectors.filter((each) => !each.includes('namespace=~".*"'))).toEqual([]);
  });

  it('has a firing case and a quiet case', () => {
    expect(new Set(cases.map(({ fires }) => fires !== undefined))).toEqual(new Set([true, false]));
  });

  it('describes itself by the labels that it fires with', () => {
    const named = [...annotations.description.matchAll(/\$labels\.(\w+)/g)].map(([, name]) => name);
    const present = cases.flatMap(({ fires = {} }) => Object.keys(fires));
    expect(new Set(named)).toEqual(new Set(present));
  });
});

describe.runIf(hasTools('the alerts', PROMETHEUS_TOOLS))('promtool test rules', () => {
  for (const [alert, cases] of Object.entries(CASES)) {
    for (const { when, series, minute, fires, others } of cases) {
      it(`${alert} ${fires ? 'fires' : 'is quiet'} when ${when}`, () => {
        const firing = Object.entries({ ...others, ...(fires && { [alert]: fires }) });
        const complaint = promtoolTest({
          ruleFiles: [ALERTS_FILE],
          series: { ...HEALTHY, ...series },
          minute,
          expr: 'count without (alertstate, severity, namespace) (ALERTS{alertstate="firing"})',
          expected: Object.fromEntries(
            firing.map(([alertname, labels]) => [labelSet({ alertname, ...labels }), 1]),
          ),
        });
        expect(complaint).toBeUndefined();
      });
    }
  }
});

function labelSet(labels) {
  const pairs = Object.entries(labels).map(([name, value]) => `${name}="${value}"`);
  return `{${pairs.join(',')}}`;
}
