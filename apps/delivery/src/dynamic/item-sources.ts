import { Injectable } from '@nestjs/common';
import type { Delivery, DeliveryItem, ItemFailure } from '#libs/contracts';

/** Supplies an item without a call to the merchant. */
export interface ItemSource {
  /** Asked again about the same call, it gives the same lines. With none yet, it has Orders ask again. */
  supply(
    delivery: Delivery,
    item: DeliveryItem,
    callId: string,
  ): Promise<string[] | ItemFailure | undefined>;
}

/** The sources by delivery type. A `dynamic` delivery has none: it asks the merchant's handler. */
@Injectable()
export class ItemSources {
  private readonly byType = new Map<string, ItemSource>();

  register(type: 'keys' | 'license', source: ItemSource): void {
    this.byType.set(type, source);
  }

  of({ type }: Delivery): ItemSource | undefined {
    return this.byType.get(type);
  }
}
