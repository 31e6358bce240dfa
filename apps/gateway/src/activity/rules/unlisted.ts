import type { EventType } from '#libs/contracts';
import type { ListedType } from './index.js';

/** They come with, or follow from, an event that is listed. */
// prettier-ignore
type Consequence =
  | 'IdempotencyKeyReserved' | 'WebhookRaised' | 'MailRequested' | 'MigrationStarted' | 'ParkedEventHandled'
  | 'MerchantSecretsIssued' | 'LoginClaimed' | 'ChannelAccountVerified'
  | 'FirstOwnerNamed' | 'MemberAddressLearned' | 'SecondFactorRequested' | 'TotpCodeUsed'
  | 'ServiceNameClaimed' | 'ManifestNameClaimVoided' | 'CouponCodeClaimed' | 'ImageKept' | 'ImageTakenDown' | 'GoodsStored'
  | 'CallResendRequested' | 'CallResent' | 'WebhookBacklogReleased'
  | 'RevocationPostponed' | 'RevocationCompleted' | 'RefundPostponed' | 'RefundLeftToMerchant' | 'RefundFailed'
  | 'PayerErased' | 'RecipientErased' | 'SubscriberErased' | 'ErasureCompleted'
  | 'EditionAdvanced' | 'EditionEnded' | 'WithdrawalReserved' | 'WithdrawalReleased'
  | 'StorageReserved' | 'StorageReleased' | 'ConfirmationAttachmentsDeleted'
  | 'RepairFinished' | 'ProblemDismissed'
  | 'BillOpened' | 'BillFetchTried' | 'BillMatched';

/** The steps of a sale, which buyers, channels and the services take. */
// prettier-ignore
type SaleStep =
  | 'PaymentExpired' | 'PaymentQrRenewed' | 'UnexpectedMoneyReported' | 'ChannelOrderEnded' | 'CouponRedeemed'
  | 'StockHeld' | 'StockHoldsEnded' | 'StockTaken' | 'StockReturned'
  | 'PoolKeysClaimed' | 'PoolRanLow' | 'PoolRanOut' | 'PoolDeliveryDelayed'
  | 'PreparationRequested' | 'PreparationStarted' | 'EncryptionStarted' | 'PreparationPostponed'
  | 'PreparationCompleted' | 'PreparationFailed' | 'PreparationReleased' | 'PreparationCleared'
  | 'DeliveryListed' | 'CallbackRequested' | 'DeliveryPreparing' | 'DeliveryEncrypting' | 'DeliveryReady'
  | 'DownloadStarted' | 'DownloadAdvanced' | 'DownloadFinished' | 'DownloadAbandoned' | 'CopyDelivered'
  | 'ItemCompleted' | 'ItemFailed' | 'OrderSettled' | 'GoodsShown'
  | 'DeliveryDelivered' | 'DeliveryExpired' | 'DeliveryFailed' | 'LinkSuspended' | 'LinkResumed' | 'LinkClosed'
  | 'LicenseIssued' | 'LicenseActivated' | 'LicenseStatusChanged'
  | 'SubscriptionBilled' | 'SubscriptionPaid' | 'SubscriptionPaymentLost' | 'SubscriptionEnded'
  | 'SubscriptionShortened' | 'SubscriptionBillWithdrawn' | 'SubscriptionReminded' | 'SubscriptionMerged' | 'SubscriberEnrolled' | 'TrialGranted'
  | 'LookupRequested' | 'LookupCompleted';

/** The gateway's own work. */
// prettier-ignore
type Background =
  | 'HandOverCompleted' | 'CheckpointSigned' | 'EventParked'
  | 'GoodsKeptUntil' | 'GoodsHeld' | 'GoodsReleased' | 'GoodsPurged' | 'ImagePurged'
  | 'GoodsChecked' | 'GoodsDamaged' | 'GoodsRepaired' | 'PoolDamaged' | 'PoolRepaired'
  | 'WebhookRouted' | 'BroadcastRequested' | 'BroadcastQueued' | 'CallQueued' | 'CallAttemptFailed'
  | 'CallSucceeded' | 'CallDropped' | 'CallCancelled' | 'CallHeld' | 'CallReleased'
  | 'ChannelAccountRefused' | 'ChannelErrorsSeen' | 'ChannelRecovered'
  | 'DayOpened' | 'DayClosed' | 'DayAdjusted' | 'BalanceCorrected';

/** Anyone can ask for it, and it changes nothing until its link is used. */
type Anonymous = 'PasswordResetRequested';

type None<Types extends never> = Types;

/** A type error here names an event that needs either a rule or a place above. */
export type Undecided = None<
  Exclude<EventType, ListedType | Consequence | SaleStep | Background | Anonymous>
>;
