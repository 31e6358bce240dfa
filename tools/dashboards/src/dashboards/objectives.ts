import { MODE, series, total } from './promql.js';

/** In a cluster both gateway and the owning service count a request, so read only gateway's count. */
export const GATEWAY_ONLY = 'component=~".*gateway.*|all"';
export const SHORT_ROUTES = 'route!~"/v1/access/:id|/v1/goods|/v1/events|/v1/reconciliation.*"';

/** The 503s of a wallet's outage. They are no miss, as any merchant can cause them in the sandbox. */
export const WALLET_OUTAGE =
  'method="POST", status="503", route=~"/v1/payment-intents|/v1/subscriptions|.*/payments|.*/advance"';

export interface Objective {
  name: string;
  /** Completes "The share of …". */
  measures: string;
  target: number;
  /** The share of events in a window that missed the objective; NaN if there were none. */
  missed(window: string): string;
}

export const OBJECTIVES: Objective[] = [
  {
    name: 'Downloads work',
    measures: 'permitted downloads that did not end in an error of the gateway',
    target: 0.999,
    missed: failed('itpay_downloads_total', 'outcome!="refused"', 'outcome="error"'),
  },
  {
    name: 'Goods ready in 30 s',
    measures: "deliveries prepared within 30 seconds, the merchant's source or callback included",
    target: 0.95,
    // Prometheus 3 stores the bound as 30.0.
    missed: slow('itpay_delivery_preparation_seconds', 'le=~"30|30.0"', MODE),
  },
  {
    name: 'API answers',
    measures: 'requests that did not get a 5xx, other than the 503 of a wallet that is down',
    target: 0.999,
    missed: failed('itpay_http_requests_total', GATEWAY_ONLY, 'status=~"5.."', WALLET_OUTAGE),
  },
  {
    name: 'API answers in 2.5 s',
    measures:
      'requests that took at most 2.5 seconds, not counting downloads, uploads, the event feed and reconciliation',
    target: 0.99,
    missed: slow('itpay_http_request_duration_seconds', 'le="2.5"', GATEWAY_ONLY, SHORT_ROUTES),
  },
];

/** A status has no series until it first occurs, so no failures at all is read as zero. */
function failed(
  counter: string,
  scope: string,
  failure: string,
  ignored?: string,
): Objective['missed'] {
  return (window) => {
    const all = total(series(counter, scope), window);
    const added = (...matchers: string[]): string =>
      `increase(${series(counter, ...matchers)}[${window}])`;
    const failures = added(scope, failure) + (ignored ? ` unless ${added(ignored)}` : '');
    return `(sum(${failures}) or 0 * ${all}) / ${all}`;
  };
}

function slow(histogram: string, bound: string, ...scope: string[]): Objective['missed'] {
  return (window) => {
    const inTime = total(series(`${histogram}_bucket`, ...scope, bound), window);
    return `(1 - ${inTime} / ${total(series(`${histogram}_count`, ...scope), window)})`;
  };
}

/** The share of events that may miss, rounded to drop floating-point noise. */
export function budget({ target }: Objective): number {
  return Number((1 - target).toFixed(6));
}
