import { Controller } from '@nestjs/common';
import { Ctx, Payload } from '@nestjs/microservices';
import { type EventOf, isFree, streamId } from '#libs/contracts';
import { PaymentDirectory } from '#libs/domain/directory';
import { existing, type Scope } from '#libs/kernel';
import { type EventSource, OnEvent } from '#libs/runtime/event-sourcing';
import { dateOf } from '../calendar.js';
import { Withdrawals } from '../withdrawals/withdrawals.js';
import { Bookkeeper } from './bookkeeper.js';
import { releaseWithdrawal } from './books.decider.js';
import { Reviews } from './reviews.js';

@Controller()
export class BooksConsumer {
  constructor(
    private readonly payments: PaymentDirectory,
    private readonly bookkeeper: Bookkeeper,
    private readonly reviews: Reviews,
    private readonly withdrawals: Withdrawals,
  ) {}

  @OnEvent('reconciliation', 'PaymentSucceeded', 'RefundSucceeded')
  async moneyMoved(
    @Payload() moved: EventOf<'PaymentSucceeded' | 'RefundSucceeded'>,
    @Ctx() { stream }: EventSource,
  ): Promise<void> {
    if (moved.type === 'PaymentSucceeded' ? moved.isFree : isFree(moved)) return;
    const owner =
      ownerIn(moved) ??
      existing(await this.payments.termsOf(existing(streamId('payment', stream))));
    const isOpen = await this.bookkeeper.ensureDayOpen(owner, dateOf(moved.succeededAt));
    if (!isOpen) await this.reviews.request(owner);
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

function ownerIn(moved: EventOf<'PaymentSucceeded' | 'RefundSucceeded'>): Scope | undefined {
  if (moved.type !== 'PaymentSucceeded' || moved.merchantId === undefined) return undefined;
  return { merchantId: moved.merchantId, livemode: existing(moved.livemode) };
}
