import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { WORDS } from './wording.js';

const TONES = { empty: 'bad', low: 'warn', enough: 'good' };

export function StockLevel({ of: pool }: { of: Schemas['KeyPoolView'] }): ReactNode {
  const { available, low_stock_threshold: threshold } = pool;
  const level = available === 0 ? 'empty' : available < threshold ? 'low' : 'enough';
  return <span className={`badge ${TONES[level]}`}>{WORDS.levels[level]}</span>;
}
