import type { ReactNode } from 'react';

const PATHS = {
  check: 'm5 12.5 4.5 4.5L19 7.5',
  cross: 'm7 7 10 10M17 7 7 17',
  clock: 'M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18m0 4.5V12l3 2',
  pause: 'M9 6v12m6-12v12',
  barred: 'M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18M5.7 5.7l12.6 12.6',
  alert: 'M12 5v9m0 4.5v.01',
  question: 'M8.5 9a3.5 3.5 0 1 1 5.3 3c-1.1.7-1.8 1.3-1.8 2.5m0 4v.01',
  back: 'M9 5 4.5 9.5 9 14M5 9.5h9.5a4.75 4.75 0 0 1 0 9.5H11',
  previous: 'm14 7-5 5 5 5',
  next: 'm10 7 5 5-5 5',
  down: 'M12 4v11m-4.5-4.5L12 15l4.5-4.5M5 19.5h14',
  file: 'M6 3h8l4 4v14H6zm7.5 0v4.5H18',
  key: 'M8 11a4 4 0 1 0 0 8 4 4 0 0 0 0-8m3 1 8-8m-3 3 3 3',
  minus: 'M6 12h12',
  plus: 'M6 12h12m-6-6v12',
  mail: 'M3.5 6h17v12h-17zm.5.5 8 6.5 8-6.5',
  qr: 'M4 4h6v6H4zm10 0h6v6h-6zM4 14h6v6H4zm10 0h2.5v2.5H14zm6 3v3h-3',
  spinner: 'M12 3a9 9 0 1 1-9 9',
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }): ReactNode {
  return (
    <svg className={`icon icon-${name}`} viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
