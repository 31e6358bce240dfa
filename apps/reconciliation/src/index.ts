import { RATES_FOLD } from '#libs/contracts';
import type { ServiceDefinition } from '#libs/runtime/event-sourcing';
import { BILL_SCHEDULE, BILLS } from './bills/bills.projection.js';
import { BOOKS } from './books/books.projection.js';
import { REVIEWS } from './books/reviews.js';
import { LEDGER } from './ledger/ledger.projection.js';
import { ReconciliationModule } from './reconciliation.module.js';
import { MONTHLY_BOOKS } from './statements/monthly-books.projection.js';
import { WITHDRAWALS } from './withdrawals/withdrawals.projection.js';

export const RECONCILIATION: ServiceDefinition = {
  module: ReconciliationModule,
  projections: [LEDGER, BOOKS, REVIEWS, WITHDRAWALS, BILLS, BILL_SCHEDULE, MONTHLY_BOOKS],
  removedProjections: ['billable'],
  folds: [RATES_FOLD],
};
