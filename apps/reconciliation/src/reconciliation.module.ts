import { Module } from '@nestjs/common';
import { BillAccounts } from './bills/bill-accounts.js';
import { BillFetcher } from './bills/bill-fetcher.js';
import { BillImporter } from './bills/bill-importer.js';
import { BillJobs } from './bills/bill-jobs.js';
import { BillMatcher } from './bills/bill-matcher.js';
import { Bills } from './bills/bills.js';
import { BillsController } from './bills/http/bills.controller.js';
import { DiscrepanciesController } from './bills/http/discrepancies.controller.js';
import { BillablePayments } from './bills/matching/billable-payments.js';
import { BalanceController } from './books/balance.controller.js';
import { Bookkeeper } from './books/bookkeeper.js';
import { BooksConsumer } from './books/books.consumer.js';
import { BooksController } from './books/books.controller.js';
import { Reviews } from './books/reviews.js';
import { LedgerController } from './ledger/ledger.controller.js';
import { Ledger } from './ledger/ledger.js';
import { RateFeed } from './rates/rate-feed.js';
import { RatesController } from './rates/rates.controller.js';
import { Rates } from './rates/rates.js';
import { RemittancesController } from './remittances/remittances.controller.js';
import { BillRepairsConsumer } from './repairs/repairs.consumer.js';
import { ReportsController } from './reports/reports.controller.js';
import { RevenueController } from './revenue/revenue.controller.js';
import { CurrentBooks } from './statements/current-books.js';
import { StatementsController } from './statements/statements.controller.js';
import { Statements } from './statements/statements.js';
import { VolumesController } from './statements/volumes.controller.js';
import { WithdrawalsController } from './withdrawals/withdrawals.controller.js';
import { Withdrawals } from './withdrawals/withdrawals.js';

@Module({
  controllers: [
    ReportsController,
    RevenueController,
    LedgerController,
    BalanceController,
    BooksController,
    WithdrawalsController,
    RemittancesController,
    RatesController,
    BillsController,
    DiscrepanciesController,
    StatementsController,
    VolumesController,
    BooksConsumer,
    BillRepairsConsumer,
  ],
  providers: [
    Ledger,
    Bookkeeper,
    Reviews,
    CurrentBooks,
    Statements,
    Withdrawals,
    Rates,
    RateFeed,
    Bills,
    BillAccounts,
    BillImporter,
    BillFetcher,
    BillMatcher,
    BillJobs,
    BillablePayments,
  ],
})
export class ReconciliationModule {}
