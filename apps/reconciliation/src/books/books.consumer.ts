import { Controller } from '@nestjs/common';
import { Ctx, Payload } from '@nestjs/microservices';
import { type EventOf, streamId } from '#libs/contracts';
import { existing } from '#libs/kernel';
import { type EventSource, OnEvent } from '#libs/runtime/event-sourcing';
import { dateOf } from '../calendar.js';
import { Ledger } from '../ledger/ledger.js';
import { Withdrawals } from '../withdrawals/withdrawals.js';
import { Bookkeeper } from './bookkeeper.js';
import { releaseWithdrawal } from './books.decider.js';
import { Corrections } from './corrections.js';

@Controller()
export class BooksConsumer {
  constructor(
    private readonly ledger: Ledger,
    private readonly bookkeeper: Bookkeeper,
    private readonly corrections: Corrections,
    private readonly withdrawals: Withdrawals,
  ) {}

  @OnEvent('reconciliation', 'PaymentSucceeded', 'RefundSucceeded')
  async moneyMoved(
    @Payload() moved: EventOf<'PaymentSucceeded' | 'RefundSucceeded'>,
    @Ctx() { stream }: EventSource,
  ): Promise<void> {
    const refundId = 'refundId' in moved ? moved.refundId : undefined;
    const row = await this.ledger.row(existing(streamId('payment', stream)), refundId);
    await this.bookkeeper.ensureDayOpen(row, dateOf(row.settledAt));
    // Release 0.1.0 may have stopped before it opened any day.
    if (row.isMisbooked) await this.corrections.correct(row);
  }

  @OnEvent('reconciliation', 'DayClosed', 'DayAdjusted')
  async dayTotalled(
    @Payload() { date }: EventOf<'DayClosed' | 'DayAdjusted'>,
    @Ctx() { stream }: EventSource,
  ): Promise<void> {
    await this.bookkeeper.checkClosedDay(existing(streamId('books', stream)), date);
  }

  @OnEvent('reconciliation', 'WithdrawalReserved')
  async withdrawalReserved(@Payload() reserved: EventOf<'WithdrawalReserved'>): Promise<void> {
    await this.withdrawals.request(reserved);
  }

  @OnEvent('reconciliation', 'WithdrawalCancelled')
  async withdrawalCancelled(@Ctx() { stream }: EventSource): Promise<void> {
    const withdrawal = existing(
      await this.withdrawals.find(existing(streamId('withdrawal', stream))),
    );
    await this.bookkeeper.change(withdrawal, (books, now) =>
      releaseWithdrawal(books, withdrawal, now),
    );
  }
}
