import type { Series } from './promtool.fixtures.js';

export interface AlertCase {
  when: string;
  series: Series;
  minute: number;
  /** The labels with which the alert fires; left out if it stays quiet. */
  fires?: Record<string, string>;
  /** The other alerts that fire, with their labels. Any that is not listed must be quiet. */
  others?: Record<string, Record<string, string>>;
}

/** Cases by the name of their alert. */
export type AlertCases = Record<string, AlertCase[]>;
