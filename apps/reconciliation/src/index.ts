import { RATES_FOLD } from '#libs/contracts';
import type { ServiceDefinition } from '#libs/runtime/event-sourcing';
import { BILL_SCHEDULE, BILLS } from './bills/bills.projection.js';
import { BILLABLE } from './bills/matching/billable.projection.js';
import { BOOKS } from './books/books.projection.js';
import { CORRECTIONS } from './books/corrections.js';
import { LEDGER } from './ledger/ledger.projection.js';
import { ReconciliationModule } from './reconciliation.module.js';
import { WITHDRAWALS } from './withdrawals/withdrawals.projection.js';

export const RECONCILIATION: ServiceDefinition = {
  module: ReconciliationModule,
  projections: [LEDGER, BOOKS, CORRECTIONS, WITHDRAWALS, BILLABLE, BILLS, BILL_SCHEDULE],
  folds: [RATES_FOLD],
};
