import * as goods from '../generated/itpay/events/v1/goods_pb.js';
import * as mail from '../generated/itpay/events/v1/mail_pb.js';
import * as platform from '../generated/itpay/events/v1/platform_pb.js';
import * as preparation from '../generated/itpay/events/v1/preparation_pb.js';
import * as repair from '../generated/itpay/events/v1/repair_pb.js';

export const CRYPTO_WORKER_CATEGORIES = {
  preparation: [
    preparation.PreparationRequestedSchema,
    preparation.PreparationStartedSchema,
    preparation.EncryptionStartedSchema,
    preparation.PreparationPostponedSchema,
    preparation.PreparationCompletedSchema,
    preparation.PreparationFailedSchema,
    preparation.PreparationReleasedSchema,
    preparation.PreparationClearedSchema,
  ],
  goods: [
    goods.GoodsStoredSchema,
    goods.GoodsUploadedSchema,
    goods.GoodsKeptUntilSchema,
    goods.GoodsHeldSchema,
    goods.GoodsReleasedSchema,
    goods.GoodsPurgedSchema,
    goods.GoodsCheckedSchema,
    goods.GoodsDamagedSchema,
    goods.GoodsRepairedSchema,
    goods.GoodsDeletedSchema,
    goods.GoodsTakenDownSchema,
    goods.GoodsRestoredSchema,
    mail.MailRequestedSchema,
    repair.ProblemDismissedSchema,
    platform.WebhookRaisedSchema,
  ],
};

export const GOODS_WEBHOOK_TYPES = [
  'goods.damaged',
  'goods.repaired',
  'goods.taken_down',
  'goods.restored',
] as const;
