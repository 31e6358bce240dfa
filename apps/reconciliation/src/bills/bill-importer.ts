import { Injectable } from '@nestjs/common';
import { type BillRow, type BillSummary, definitionOf, readBill } from '#libs/channels';
import { KeyedMutex, type Scope, scopeKey, scopeOf } from '#libs/kernel';
import { BillAccounts } from './bill-accounts.js';
import { importRows } from './bill.decider.js';
import { type Bill, type BillIdentity, billIdOf } from './bill.state.js';
import { Bills } from './bills.js';
import { feeInMinorUnits } from './fees.js';
import { pagedFile } from './storage/paged-file.js';
import { Scratch, type Spool } from './storage/scratch.js';

type Content = AsyncIterable<Uint8Array>;

/** Reads a file to its end before anything is stored, so that one that is refused leaves nothing. */
@Injectable()
export class BillImporter {
  private readonly turns = new KeyedMutex();

  constructor(
    private readonly bills: Bills,
    private readonly accounts: BillAccounts,
  ) {}

  /** One at a time for each merchant, since reading takes a processor and temporary space. */
  async upload(
    owner: Scope,
    { channel, date, accountId }: { channel: string; date?: string; accountId?: string },
    content: Content,
  ): Promise<Bill> {
    const candidates = await this.accounts.candidates(owner, channel, accountId);
    return this.turns.run(scopeKey(owner), async () => {
      using scratch = new Scratch();
      const rows = spoolOfRows(scratch);
      const summary = await readBill(content, { channel, date }, (some) => rows.add(some));
      const account = this.accounts.choose(candidates, summary)?.identity;
      const identity = { ...scopeOf(owner), channel, account, date: summary.date };
      return await this.store(identity, 'upload', summary, rows);
    });
  }

  /** No content stands for a day on which nothing happened. */
  async takeFetched(bill: BillIdentity, content?: Content): Promise<void> {
    using scratch = new Scratch();
    const rows = spoolOfRows(scratch);
    const none = { count: 0, amount: 0 };
    const summary = content
      ? await readBill(content, bill, (some) => rows.add(some))
      : { date: bill.date, payments: none, refunds: none, fee: 0 };
    await this.store(bill, 'fetch', summary, rows);
  }

  private async store(
    identity: BillIdentity,
    source: string,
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
    return this.bills.changeWithBlob(blob, (bill, rowsKey, now) =>
      importRows(bill, identity, { source, rowsDigest, rowsKey, ...totals }, now),
    );
  }
}

/** A title above the header moves every line, and yet makes no other bill. */
function spoolOfRows(scratch: Scratch): Spool<BillRow> {
  return scratch.spool<BillRow>(({ type, orderId, refundId, transactionId, amount, fee, at }) =>
    [type, orderId, refundId, transactionId, amount, fee, at].join('\0'),
  );
}
