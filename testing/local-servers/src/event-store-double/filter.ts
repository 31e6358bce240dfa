import type { ReadReq } from '@eventstore/db-client/generated/streams_pb.js';
import type { Entry } from './log.js';
import { invalid } from './refusals.js';

const DEFAULT_WINDOW = 32;

export interface Filter {
  allows(entry: Entry): boolean;
  /** How many events are examined in one step. */
  window: number;
  /** How many events are examined between two checkpoints of a subscription. */
  checkpointInterval: number;
}

export function filterOf(options: ReadReq.Options): Filter | undefined {
  if (options.hasNoFilter()) return undefined;
  const filter = options.getFilter();
  const expression = filter?.getStreamIdentifier() ?? filter?.getEventType();
  if (!filter || !expression) throw invalid('The read says neither what to filter nor not to');
  if (!filter.hasMax() && !filter.hasCount()) throw invalid('The filter has no search window');

  const field = filter.hasStreamIdentifier() ? 'stream' : 'type';
  const pattern = expression.getRegex() === '' ? undefined : new RegExp(expression.getRegex());
  const prefixes = expression.getPrefixList();
  const window = filter.hasMax() ? filter.getMax() : DEFAULT_WINDOW;
  return {
    allows: (entry) =>
      pattern?.test(entry[field]) ?? prefixes.some((prefix) => entry[field].startsWith(prefix)),
    window,
    checkpointInterval: window * filter.getCheckpointintervalmultiplier(),
  };
}
