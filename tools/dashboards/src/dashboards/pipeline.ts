import type { Page } from './layout.js';
import { badFrom, graph, stat } from './panels.js';
import { highest, percentiles, perMinute, series } from './promql.js';
import { LAG_THRESHOLDS, parkedEvents } from './signals.js';

const now = [
  ...Object.entries({
    Relay: 'has not reached Kafka. The embedded shape has no relay, and shows "Unknown"',
    Consumer: 'some service has not handled',
    Projection: 'some read model does not show, and whose timers are not set',
  }).map(([part, meaning]) =>
    stat({
      title: `${part} lag`,
      description: `The age of the oldest event that ${meaning}.`,
      unit: 's',
      thresholds: LAG_THRESHOLDS,
      expr: highest(series(`itpay_${part.toLowerCase()}_lag_seconds`)),
    }),
  ),
  parkedEvents(),
];

const store = [
  graph({
    title: 'Events appended',
    description: 'By the category of their stream.',
    unit: 'opm',
    queries: { '{{category}}': perMinute(series('itpay_events_appended_total'), 'category') },
  }),
  graph({
    title: 'Append duration',
    description: 'Until the event store has made a write durable. Every write waits for this.',
    unit: 's',
    thresholds: badFrom(0.25, 1),
    queries: percentiles(series('itpay_event_append_duration_seconds_bucket')),
  }),
  graph({
    title: 'Processes cut off',
    description: 'How many processes cannot reach each dependency.',
    unit: 'short',
    thresholds: badFrom(1),
    queries: { '{{dependency}}': `sum by (dependency) (1 - ${series('itpay_dependency_up')})` },
  }),
];

const integrity = [
  graph({
    title: 'Streams refused',
    description: 'Uses of a stream that was deleted, cut or altered. The error log names it.',
    unit: 'opm',
    queries: { '{{category}}': perMinute(series('itpay_stream_refusals_total'), 'category') },
  }),
  graph({
    title: 'Clock jumps',
    description: 'How far the system clock is from the time that a process is holding to.',
    unit: 's',
    thresholds: badFrom(1),
    queries: {
      '{{component}}': highest(`abs(${series('itpay_clock_jump_seconds')})`, 'component'),
    },
  }),
];

const readers = [
  graph({
    title: 'Events consumed',
    description: 'By consumer. A burst in all of them follows a wiped topic.',
    unit: 'opm',
    queries: { '{{consumer}}': perMinute(series('itpay_events_consumed_total'), 'consumer') },
  }),
  graph({
    title: 'Lag of the relay and consumers',
    description:
      'A line that climbs a second each second has stopped. A gap means that it could not be read.',
    unit: 's',
    thresholds: LAG_THRESHOLDS,
    queries: {
      relay: highest(series('itpay_relay_lag_seconds')),
      '{{consumer}}': highest(series('itpay_consumer_lag_seconds'), 'consumer'),
    },
  }),
  graph({
    title: 'Lag of projections',
    description: 'During a rebuild it starts at the age of the log, and falls.',
    unit: 's',
    thresholds: LAG_THRESHOLDS,
    queries: { '{{projection}}': highest(series('itpay_projection_lag_seconds'), 'projection') },
  }),
];

const jobs = [
  graph({
    title: 'Jobs done',
    description: 'Timers that came due and were worked off, by queue.',
    unit: 'opm',
    queries: { '{{queue}}': perMinute(series('itpay_jobs_total', 'outcome="done"'), 'queue') },
  }),
  graph({
    title: 'Jobs failed',
    description: 'Each runs again. The log has the cause, under "job failed".',
    unit: 'opm',
    queries: { '{{queue}}': perMinute(series('itpay_jobs_total', 'outcome="failed"'), 'queue') },
  }),
  graph({
    title: 'Jobs running',
    description: 'In all replicas, by queue.',
    unit: 'short',
    queries: { '{{queue}}': `sum by (queue) (${series('itpay_jobs_running')})` },
  }),
  graph({
    title: 'Job backlog',
    description: 'How overdue the oldest unstarted job of each queue is.',
    unit: 's',
    thresholds: badFrom(60, 300),
    queries: {
      '{{queue}}': highest(series('itpay_job_backlog_age_seconds'), 'queue'),
    },
  }),
];

export const pipeline: Page = {
  name: 'event-pipeline',
  title: 'Event pipeline',
  description: 'Where events are held up between an append and the work that follows from it.',
  sections: {
    'Where events wait': [now],
    'Event store': [store, integrity],
    'Bus and read models': [readers],
    Jobs: [jobs],
  },
};
