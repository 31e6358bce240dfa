import {
  BigValueColorMode,
  BigValueGraphMode,
  GraphThresholdsStyleConfigBuilder,
  GraphThresholdsStyleMode,
  LegendDisplayMode,
  LegendPlacement,
  ReduceDataOptionsBuilder,
  SortOrder,
  TooltipDisplayMode,
  VizLegendOptionsBuilder,
  VizTooltipOptionsBuilder,
} from '@grafana/grafana-foundation-sdk/common';
import {
  MappingType,
  SpecialValueMatch,
  type Threshold,
  ThresholdsConfigBuilder,
  ThresholdsMode,
  type ValueMapping,
} from '@grafana/grafana-foundation-sdk/dashboard';
import { DataqueryBuilder } from '@grafana/grafana-foundation-sdk/prometheus';
import { PanelBuilder as StatBuilder } from '@grafana/grafana-foundation-sdk/stat';
import { PanelBuilder as GraphBuilder } from '@grafana/grafana-foundation-sdk/timeseries';

export const DATASOURCE = { type: 'prometheus', uid: '${datasource}' };

export interface Panel {
  builder: StatBuilder | GraphBuilder;
  height: number;
}

interface PanelOptions {
  title: string;
  description: string;
  unit: 'short' | 'percentunit' | 's' | 'bytes' | 'Bps' | 'reqps' | 'opm' | 'suffix:×';
  /** Left out where no value is good or bad by itself. */
  thresholds?: Threshold[];
}

interface StatOptions extends PanelOptions {
  expr: string;
  decimals?: number;
}

interface GraphOptions extends PanelOptions {
  /** Expressions by their legend. */
  queries: Record<string, string>;
}

const NEUTRAL: Threshold[] = [{ value: null, color: 'text' }];

/** With no traffic a ratio is NaN, which must look neither healthy nor broken. */
const NO_DATA_MAPPINGS: ValueMapping[] = [
  {
    type: MappingType.SpecialValue,
    options: { match: SpecialValueMatch.NotANumber, result: { text: 'No traffic', color: 'blue' } },
  },
  {
    type: MappingType.SpecialValue,
    options: { match: SpecialValueMatch.Null, result: { text: 'Unknown', color: 'purple' } },
  },
];

export function badFrom(warning: number, critical?: number): Threshold[] {
  const steps = [
    { value: null, color: 'green' },
    { value: warning, color: 'orange' },
  ];
  return critical === undefined ? steps : [...steps, { value: critical, color: 'red' }];
}

export function badBelow(warning: number, critical: number): Threshold[] {
  return [
    { value: null, color: 'red' },
    { value: critical, color: 'orange' },
    { value: warning, color: 'green' },
  ];
}

/** An instant query, so that a series that has disappeared does not show its last value. */
export function stat({ expr, decimals, ...options }: StatOptions): Panel {
  const builder = new StatBuilder()
    .withTarget(target(expr, 0).instant())
    .reduceOptions(new ReduceDataOptionsBuilder().calcs(['last']))
    .colorMode(options.thresholds ? BigValueColorMode.Background : BigValueColorMode.None)
    .graphMode(BigValueGraphMode.None)
    .mappings(NO_DATA_MAPPINGS)
    .noValue('Unknown');
  if (decimals !== undefined) builder.decimals(decimals);
  return { builder: configure(builder, options), height: 4 };
}

export function graph({ queries, ...options }: GraphOptions): Panel {
  const targets = Object.entries(queries).map(([legend, expr], index) =>
    target(expr, index).range().legendFormat(legend),
  );
  const lines = options.thresholds ? GraphThresholdsStyleMode.Dashed : GraphThresholdsStyleMode.Off;
  const builder = new GraphBuilder()
    .targets(targets)
    .min(0)
    .fillOpacity(10)
    .thresholdsStyle(new GraphThresholdsStyleConfigBuilder().mode(lines))
    .tooltip(
      new VizTooltipOptionsBuilder().mode(TooltipDisplayMode.Multi).sort(SortOrder.Descending),
    )
    .legend(
      new VizLegendOptionsBuilder()
        .showLegend(true)
        .displayMode(LegendDisplayMode.List)
        .placement(LegendPlacement.Bottom),
    );
  return { builder: configure(builder, options), height: 8 };
}

function configure(builder: Panel['builder'], options: PanelOptions): Panel['builder'] {
  const steps = options.thresholds ?? NEUTRAL;
  return builder
    .title(options.title)
    .description(options.description)
    .datasource(DATASOURCE)
    .unit(options.unit)
    .thresholds(new ThresholdsConfigBuilder().mode(ThresholdsMode.Absolute).steps(steps));
}

function target(expr: string, index: number): DataqueryBuilder {
  const refId = String.fromCodePoint(0x41 + index);
  return new DataqueryBuilder().datasource(DATASOURCE).refId(refId).expr(expr);
}
