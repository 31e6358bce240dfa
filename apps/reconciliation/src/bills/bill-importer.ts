import { Injectable } from '@nestjs/common';
import { type BillRow, type BillSummary, definitionOf, readBill } from '#libs/channels';
import { KeyedMutex, type Scope, scopeKey, scopeOf } from '#libs/kernel';
import { BillAccounts } from './bill-accounts.js';
import { billExists, type IfExists } from './bill-exists.js';
import { importRows } from './bill.decider.js';
import { type Bill, type BillIdentity, billIdOf } from './bill.state.js';
import { Bills } from './bills.js';
import { feeInMinorUnits } from './fees.js';
import { pagedFile } from './storage/paged-file.js';
import { type Spool, TempDatabase } from './storage/temp-database.js';

type Content = AsyncIterable<Uint8Array>;

interface Upload {
  channel: string;
  date?: string;
  accountId?: string;
  ifExists: IfExists;
}

/** Reads a file to its end before anything is stored, so that one that is refused leaves nothing. */
@Injectable()
export class BillImporter {
  private readonly mutex = new KeyedMutex();

  constructor(
    private readonly bills: Bills,
    private readonly accounts: BillAccounts,
  ) {}

  /** One at a time for each merchant, since reading takes a processor and temporary space. */
  async upload(
    owner: Scope,
    { channel, date, accountId, ifExists }: Upload,
    content: Content,
  ): Promise<Bill> {
    const candidates = await this.accounts.candidates(owner, channel, accountId);
    return this.mutex.run(scopeKey(owner), async () => {
      using temp = new TempDatabase();
      const rows = spoolOfRows(temp);
      const summary = await readBill(content, { channel, date }, (some) => rows.add(some));
      const account = this.accounts.choose(candidates, summary)?.identity;
      const identity = { ...scopeOf(owner), channel, account, date: summary.date };
      return await this.store(identity, { source: 'upload', ifExists }, summary, rows);
    });
  }

  /** Without `content`, imports a day with no transactions. */
  async importFetched(bill: BillIdentity, content?: Content): Promise<void> {
    using temp = new TempDatabase();
    const rows = spoolOfRows(temp);
    const none = { count: 0, amount: 0 };
    const summary = content
      ? await readBill(content, bill, (some) => rows.add(some))
      : { date: bill.date, payments: none, refunds: none, fee: 0 };
    await this.store(bill, { source: 'fetch', ifExists: 'replace' }, summary, rows);
  }

  private async store(
    identity: BillIdentity,
    { source, ifExists }: { source: string; ifExists: IfExists },
    { payments, refunds, fee }: BillSummary,
    rows: Spool<BillRow>,
  ): Promise<Bill> {
    const id = billIdOf(identity);
    const rowsDigest = rows.finish();
    const known = await this.bills.find(id);
    if (known?.imported?.rowsDigest === rowsDigest) return known;
    const { currency } = definitionOf(identity.channel);
    const totals = { currency, payments, refunds, fee: feeInMinorUnits(fee) };
    const blob = { id, owner: identity, content: pagedFile([rows]) };
    // The refusal comes afterwards, because a decision that throws leaves its blob behind.
    const stored = await this.bills.changeWithBlob(blob, (bill, rowsKey, now) =>
      ifExists === 'refuse' && bill?.imported
        ? []
        : importRows(bill, identity, { source, rowsDigest, rowsKey, ...totals }, now),
    );
    if (stored.imported?.rowsDigest !== rowsDigest) throw billExists(stored);
    return stored;
  }
}

/** Line numbers stay out of the digest, so that a title above the header does not make a new bill. */
function spoolOfRows(temp: TempDatabase): Spool<BillRow> {
  return temp.spool<BillRow>(({ type, orderId, refundId, transactionId, amount, fee, at }) =>
    [type, orderId, refundId, transactionId, amount, fee, at].join('\0'),
  );
}
