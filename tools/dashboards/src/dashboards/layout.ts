import {
  type Dashboard,
  DashboardBuilder,
  DashboardCursorSync,
  DashboardLinkBuilder,
  DashboardLinkType,
  CustomVariableBuilder,
  DatasourceVariableBuilder,
  QueryVariableBuilder,
  RowBuilder,
  VariableRefresh,
  VariableSort,
} from '@grafana/grafana-foundation-sdk/dashboard';
import { DATASOURCE, type Panel } from './panels.js';

const GRID_WIDTH = 24;
const TAG = 'itpay';

export interface DashboardLayout {
  name: string;
  title: string;
  description: string;
  /** Lines of panels, by heading. The panels of a line share its width equally. */
  sections: Record<string, Panel[][]>;
}

/* oxlint-disable typescript/no-deprecated -- provisioning from files loads this model */
export function buildDashboard({ name, title, description, sections }: DashboardLayout): Dashboard {
  const dashboard = new DashboardBuilder(`ItPay / ${title}`)
    /* oxlint-enable typescript/no-deprecated */
    .uid(`itpay-${name}`)
    .description(description)
    .tags([TAG])
    .readonly()
    .tooltip(DashboardCursorSync.Crosshair)
    .time({ from: 'now-3h', to: 'now' })
    .refresh('1m')
    .variables([datasourceVariable(), namespaceVariable(), modeVariable()])
    .link(linksToOthers());

  let id = 0;
  let y = 0;
  for (const [heading, lines] of Object.entries(sections)) {
    dashboard.withRow(new RowBuilder(heading).id(++id).gridPos({ x: 0, y, w: GRID_WIDTH, h: 1 }));
    y += 1;
    for (const line of lines) {
      const w = GRID_WIDTH / line.length;
      if (!Number.isInteger(w)) throw new Error(`${line.length} panels do not fill a line evenly`);
      const h = Math.max(...line.map((panel) => panel.height));
      for (const [column, { builder }] of line.entries()) {
        dashboard.withPanel(builder.id(++id).gridPos({ x: column * w, y, w, h }));
      }
      y += h;
    }
  }
  return dashboard.build();
}

function datasourceVariable(): DatasourceVariableBuilder {
  return new DatasourceVariableBuilder('datasource').label('Data source').type('prometheus');
}

/** "All" is `.*`, which also matches series that have no such label, as outside Kubernetes. */
function namespaceVariable(): QueryVariableBuilder {
  return new QueryVariableBuilder('namespace')
    .label('Namespace')
    .datasource(DATASOURCE)
    .query('label_values(itpay_build_info, namespace)')
    .refresh(VariableRefresh.OnTimeRangeChanged)
    .sort(VariableSort.AlphabeticalAsc)
    .includeAll(true)
    .allValue('.*')
    .current({ text: 'All', value: '$__all' });
}

function modeVariable(): CustomVariableBuilder {
  return new CustomVariableBuilder('mode')
    .label('Mode')
    .description('Filters payments, deliveries, channels and bills. Other metrics have no mode.')
    .values('live,test')
    .includeAll(true)
    .allValue('.*')
    .current({ text: 'live', value: 'live' });
}

function linksToOthers(): DashboardLinkBuilder {
  return new DashboardLinkBuilder('ItPay')
    .type(DashboardLinkType.Dashboards)
    .tags([TAG])
    .includeVars(true)
    .keepTime(true);
}
