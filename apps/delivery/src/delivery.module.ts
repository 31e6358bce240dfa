import { Module } from '@nestjs/common';
import { DeliverablesStore, Fulfillments } from '#libs/domain/fulfillment';
import { LeaseKeeper, SharedChores } from '#libs/runtime/event-sourcing';
import { AccessLog } from './access-logs/access-log.js';
import { AccessLogRetention } from './access-logs/access-log-retention.js';
import { AccessLogsController } from './access-logs/access-logs.controller.js';
import { ErasuresConsumer } from './buyers/erasures.consumer.js';
import { ExportController } from './buyers/export.controller.js';
import { Exporter } from './buyers/exporter.js';
import { CallbacksConsumer } from './callbacks/callbacks.consumer.js';
import { ConfirmationsController } from './confirmations/confirmations.controller.js';
import { Confirmations } from './confirmations/confirmations.js';
import { ReportRecorder } from './confirmations/report-recorder.js';
import { ReportController } from './confirmations/report.controller.js';
import { CreateDeliveryController } from './creation/create-delivery.controller.js';
import { CreationsConsumer } from './creation/creations.consumer.js';
import { DeliveryCreator } from './creation/delivery-creator.js';
import { FirstEvents } from './creation/first-events.js';
import { DownloadsController } from './downloads/downloads.controller.js';
import { Downloads } from './downloads/downloads.js';
import { GoodsSender } from './downloads/goods-sender.js';
import { ItemSources } from './dynamic/item-sources.js';
import { ItemPresenter } from './dynamic/item.presenter.js';
import { ItemsConsumer } from './dynamic/items.consumer.js';
import { Orders } from './dynamic/orders.js';
import { RetryController } from './dynamic/retry.controller.js';
import { EditionJob } from './editions/edition-job.js';
import { EditionOffers } from './editions/edition-offers.js';
import { EditionsController } from './editions/editions.controller.js';
import { Editions } from './editions/editions.js';
import { DeliveryEventsController } from './evidence/events.controller.js';
import { EvidenceController } from './evidence/evidence.controller.js';
import { Evidence } from './evidence/evidence.js';
import { LICENSE_CONTROLLERS, LICENSE_PROVIDERS } from './licenses/index.js';
import { BuyerViews } from './lifecycle/buyer-views.js';
import { DeliveriesController } from './lifecycle/deliveries.controller.js';
import { Deliveries } from './lifecycle/deliveries.js';
import { DeliveryMail } from './lifecycle/delivery-mail.js';
import { DeliveryMetrics } from './lifecycle/delivery-metrics.js';
import { DeliveryPresenter } from './lifecycle/delivery.presenter.js';
import { PayerController } from './lifecycle/payer.controller.js';
import { PaymentDeliveries } from './lifecycle/payment-deliveries.js';
import { PreparationConsumer } from './lifecycle/preparation.consumer.js';
import { Links } from './links/links.js';
import { LinkedDeliveries } from './page/linked-deliveries.js';
import { PageController } from './page/page.controller.js';
import { KeyFilesController } from './key-files/http/key-files.controller.js';
import { PoolDamage } from './pools/damage/pool-damage.js';
import { PoolScrubber } from './pools/damage/pool-scrubber.js';
import { RepairsConsumer } from './pools/damage/repairs.consumer.js';
import { FreeKeys } from './pools/free-keys.js';
import { KeyImports } from './pools/key-imports.js';
import { KeyPoolsController } from './pools/key-pools.controller.js';
import { KeyPools } from './pools/key-pools.js';
import { KeyReplacements } from './pools/key-replacements.js';
import { KeySales } from './pools/key-sales.js';
import { PoolKeysController } from './pools/pool-keys.controller.js';
import { PoolKeys } from './pools/pool-keys.js';
import { PoolMetrics } from './pools/pool-metrics.js';
import { PoolSource } from './pools/pool-source.js';
import { PoolStreams } from './pools/pool-streams.js';
import { PoolUsers } from './pools/pool-users.js';
import { ReplacementsConsumer } from './pools/replacements.consumer.js';
import { SegmentStore } from './pools/segments/segment-store.js';
import { ReceiptKeysController } from './receipts/receipt-keys.controller.js';
import { Receipts } from './receipts/receipts.js';
import { RefundsConsumer } from './refunds/refunds.consumer.js';
import { Revocations } from './refunds/revocations.js';
import { PayerViews } from './reissues/payer-views.js';
import { ReissueController } from './reissues/reissue.controller.js';
import { ReissuesConsumer } from './reissues/reissues.consumer.js';
import { Reissues } from './reissues/reissues.js';
import { Successors } from './reissues/successors.js';
import { DeliveryRemedies } from './repairs/delivery-remedies.js';
import { DeliveryRepairsConsumer } from './repairs/repairs.consumer.js';
import { StockController } from './stock/stock.controller.js';
import { Stocks } from './stock/stocks.js';

@Module({
  controllers: [
    CreateDeliveryController,
    DeliveriesController,
    PayerController,
    ExportController,
    ErasuresConsumer,
    AccessLogsController,
    DownloadsController,
    PageController,
    RetryController,
    ReissueController,
    EditionsController,
    ...LICENSE_CONTROLLERS,
    StockController,
    KeyPoolsController,
    PoolKeysController,
    KeyFilesController,
    ReplacementsConsumer,
    RepairsConsumer,
    ReceiptKeysController,
    CreationsConsumer,
    ItemsConsumer,
    PreparationConsumer,
    CallbacksConsumer,
    RefundsConsumer,
    ReissuesConsumer,
    ReportController,
    ConfirmationsController,
    DeliveryEventsController,
    EvidenceController,
    DeliveryRepairsConsumer,
  ],
  providers: [
    DeliveryRemedies,
    BuyerViews,
    DeliverablesStore,
    Deliveries,
    DeliveryCreator,
    FirstEvents,
    DeliveryMail,
    DeliveryMetrics,
    DeliveryPresenter,
    Downloads,
    GoodsSender,
    AccessLog,
    AccessLogRetention,
    Fulfillments,
    ItemPresenter,
    Orders,
    ItemSources,
    PaymentDeliveries,
    PayerViews,
    Reissues,
    Successors,
    Editions,
    EditionJob,
    EditionOffers,
    ...LICENSE_PROVIDERS,
    Revocations,
    Stocks,
    FreeKeys,
    KeyImports,
    KeyPools,
    KeyReplacements,
    KeySales,
    PoolDamage,
    PoolScrubber,
    PoolKeys,
    PoolMetrics,
    PoolSource,
    PoolStreams,
    PoolUsers,
    SegmentStore,
    LeaseKeeper,
    SharedChores,
    Links,
    LinkedDeliveries,
    Receipts,
    Confirmations,
    Exporter,
    ReportRecorder,
    Evidence,
  ],
})
export class DeliveryModule {}
