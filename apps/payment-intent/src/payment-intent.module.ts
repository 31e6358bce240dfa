import { Module } from '@nestjs/common';
import { Quotes } from '#libs/domain/directory';
import { AccountVerification } from './accounts/account-verification.js';
import { AccountsController } from './accounts/accounts.controller.js';
import { ConnectedAccounts } from './accounts/connected-accounts.js';
import { ChannelClients } from './channels/channel-clients.js';
import { NoticesController } from './channels/notices.controller.js';
import { Notices } from './channels/notices.js';
import { OrderOpener } from './channels/order-opener.js';
import { OrderWatcher } from './channels/order-watcher.js';
import { DiscoveryCheckoutController } from './checkout/discovery-checkout.controller.js';
import { HostedCheckoutController } from './checkout/hosted-checkout.controller.js';
import { Offers } from './checkout/offers.js';
import { PaymentLinksController } from './checkout/payment-links.controller.js';
import { CouponCodes } from './coupons/coupon-codes.js';
import { CouponHolds } from './coupons/coupon-holds.js';
import { CouponServices } from './coupons/coupon-services.js';
import { CouponsController } from './coupons/coupons.controller.js';
import { Coupons } from './coupons/coupons.js';
import { Discounts } from './coupons/discounts.js';
import { QuotesController } from './coupons/quotes.controller.js';
import { Eraser } from './erasures/eraser.js';
import { ErasuresController } from './erasures/erasures.controller.js';
import { Erasures } from './erasures/erasures.js';
import { Trials } from './checkout/trials.js';
import { ChannelHealth } from './health/channel-health.js';
import { ChannelHealthController } from './health/health.controller.js';
import { ChannelChoices } from './payments/channel-choices.js';
import { PaymentCreator } from './payments/payment-creator.js';
import { PaymentHolds } from './payments/payment-holds.js';
import { PaymentJobs } from './payments/payment-jobs.js';
import { PaymentOutcomesConsumer } from './payments/payment-outcomes.consumer.js';
import { PaymentSearch } from './payments/payment-search.js';
import { PaymentPresenter } from './payments/payment.presenter.js';
import { PaymentsController } from './payments/payments.controller.js';
import { Payments } from './payments/payments.js';
import { Pricing } from './payments/pricing.js';
import { Lookups } from './purchases/lookups.js';
import { PurchasesController } from './purchases/purchases.controller.js';
import { RefundSender } from './refunds/refund-sender.js';
import { RefundsController } from './refunds/refunds.controller.js';
import { Refunds } from './refunds/refunds.js';
import { Outages } from './sandbox/outages.js';
import { SandboxController } from './sandbox/sandbox.controller.js';
import { StockHolds } from './stock/stock-holds.js';
import { Billing } from './subscriptions/billing.js';
import { PortalController } from './subscriptions/portal.controller.js';
import { PortalPresenter } from './subscriptions/portal.presenter.js';
import { SandboxSubscriptionsController } from './subscriptions/sandbox-subscriptions.controller.js';
import { Subscribers } from './subscriptions/subscribers.js';
import { SubscriptionChanges } from './subscriptions/subscription-changes.js';
import { SubscriptionCreator } from './subscriptions/subscription-creator.js';
import { SubscriptionPresenter } from './subscriptions/subscription.presenter.js';
import { SubscriptionsController } from './subscriptions/subscriptions.controller.js';
import { Subscriptions } from './subscriptions/subscriptions.js';

@Module({
  controllers: [
    PaymentsController,
    DiscoveryCheckoutController,
    HostedCheckoutController,
    PaymentLinksController,
    QuotesController,
    CouponsController,
    RefundsController,
    SubscriptionsController,
    SandboxSubscriptionsController,
    PortalController,
    ChannelHealthController,
    AccountsController,
    NoticesController,
    SandboxController,
    PurchasesController,
    ErasuresController,
    PaymentOutcomesConsumer,
  ],
  providers: [
    AccountVerification,
    ConnectedAccounts,
    ChannelHealth,
    ChannelClients,
    Notices,
    OrderOpener,
    OrderWatcher,
    Outages,
    Quotes,
    RefundSender,
    Payments,
    StockHolds,
    ChannelChoices,
    Offers,
    PaymentCreator,
    PaymentHolds,
    Pricing,
    PaymentJobs,
    PaymentPresenter,
    PaymentSearch,
    Lookups,
    Erasures,
    Eraser,
    Coupons,
    CouponCodes,
    CouponHolds,
    CouponServices,
    Discounts,
    Refunds,
    Subscriptions,
    SubscriptionCreator,
    SubscriptionChanges,
    Subscribers,
    SubscriptionPresenter,
    PortalPresenter,
    Trials,
    Billing,
  ],
})
export class PaymentIntentModule {}
