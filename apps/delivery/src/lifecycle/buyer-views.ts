import { Injectable } from '@nestjs/common';
import type { Delivery } from '#libs/contracts';
import { GoodsDirectory } from '#libs/domain/goods';
import { Clock, existing } from '#libs/kernel';
import { assertAccessible, downloadAgainUntil, isAccessible } from '../downloads/link-rules.js';
import { assertNotTakenDown, isTakenDown } from '../downloads/takedown.js';
import type { ItemView } from '../dynamic/item.dto.js';
import { Deliveries } from './deliveries.js';
import type { DeliveryView, PayerAccessView } from './delivery.dto.js';
import { DeliveryPresenter } from './delivery.presenter.js';
import { showGoods } from './lifecycle.decider.js';

/** The one way by which keys and links reach a buyer. Takes deliveries just read from their streams. */
@Injectable()
export class BuyerViews {
  constructor(
    private readonly deliveries: Deliveries,
    private readonly presenter: DeliveryPresenter,
    private readonly goods: GoodsDirectory,
    private readonly clock: Clock,
  ) {}

  async show(stored: Delivery): Promise<DeliveryView> {
    const delivery = await this.recordKeysShown(stored);
    return this.forBuyer(delivery, await this.presentWhole(delivery));
  }

  /** Without the deliverables that are too long for a list. */
  async showBriefly(stored: Delivery): Promise<DeliveryView> {
    const delivery = await this.recordKeysShown(stored);
    return this.forBuyer(delivery, await this.presenter.present(delivery));
  }

  /** Throws unless the goods can be had, which with `again` they can while a spent link's grace lasts. */
  assertCollectable(delivery: Delivery, again = false): void {
    const now = this.clock.now();
    if (!(again && downloadAgainUntil(delivery, now))) assertAccessible(delivery, now);
  }

  async showAccess(stored: Delivery, again = false): Promise<PayerAccessView> {
    const delivery = await this.recordShown(stored);
    this.assertCollectable(delivery, again);
    await assertNotTakenDown(this.goods, delivery);
    const { access, goods, encryption, items } = await this.presentWhole(delivery);
    const { url, page_url, expires_at } = existing(access);
    const shown = items?.map((item) => itemForBuyer(item, true));
    return { access_url: url, page_url, expires_at, goods, encryption, items: shown };
  }

  /** With the recipient's key, against which a buyer can check their own before spending the link. */
  private async presentWhole(delivery: Delivery): Promise<DeliveryView> {
    const view = await this.presenter.presentWhole(delivery);
    if (view.encryption) view.encryption.public_key = delivery.recipientKey;
    return view;
  }

  private async recordKeysShown(delivery: Delivery): Promise<Delivery> {
    return delivery.showing ? this.recordShown(delivery) : delivery;
  }

  private async recordShown(delivery: Delivery): Promise<Delivery> {
    const now = this.clock.now();
    if (!isAccessible(delivery, now) || showGoods(delivery, now).length === 0) return delivery;
    // The append has reached the real leader, so look again for a refund that a deposed one lacked.
    return this.deliveries.revokeIfRefunded(await this.deliveries.change(delivery.id, showGoods));
  }

  /** The buyer does not see what is the merchant's own, and gets the link through its own route. */
  private async forBuyer(delivery: Delivery, view: DeliveryView): Promise<DeliveryView> {
    const taken_down = (await isTakenDown(this.goods, delivery)) || undefined;
    const showsGoods = isAccessible(delivery, this.clock.now());
    return Object.assign(view, {
      access: undefined,
      callback_url: undefined,
      can_reissue: undefined,
      failure: undefined,
      items: view.items?.map((item) => itemForBuyer(item, showsGoods)),
      metadata: {},
      taken_down,
    });
  }
}

function itemForBuyer(item: ItemView, showsGoods: boolean): ItemView {
  const merchantsOwn = { cause: undefined, response_body: undefined, custom_fields: undefined };
  // With the salt, a short key could be guessed from the checksum.
  return Object.assign(item, merchantsOwn, showsGoods ? {} : { deliverables: [], salt: undefined });
}
