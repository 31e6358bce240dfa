import { Injectable } from '@nestjs/common';
import {
  type Goods,
  GOODS_FOLD,
  goodsId,
  poolStockId,
  type Stock,
  STOCK_FOLD,
} from '#libs/contracts';
import { ServiceDirectory } from '#libs/domain/directory';
import type { Scope } from '#libs/kernel';
import { isDamage, Journal, type StreamReader } from '#libs/runtime/event-sourcing';
import { Merchants } from '../merchants/merchants.js';
import { Operators } from '../operators/operators.js';
import { Teams } from '../sign-in/teams.js';
import type { Owner } from './owner.js';

export interface Name {
  name?: string;
  email?: string;
}

/** What people call an actor or an object today. Those that were removed keep their names. */
@Injectable()
export class Names {
  private readonly goods: StreamReader<Goods>;
  private readonly stocks: StreamReader<Stock>;

  constructor(
    journal: Journal,
    private readonly merchants: Merchants,
    private readonly operators: Operators,
    private readonly teams: Teams,
    private readonly services: ServiceDirectory,
  ) {
    this.goods = journal.reader(GOODS_FOLD);
    this.stocks = journal.reader(STOCK_FOLD);
  }

  /** A damaged stream costs its name, and not the whole list. */
  async of(type: string, id: string, { merchantId = '', livemode = false }: Owner): Promise<Name> {
    try {
      if (type !== 'member') return { name: await this.find(type, id, { merchantId, livemode }) };
      const { name, email } = (await this.teams.people(merchantId)).get(id) ?? {};
      return { name: name ?? email, email };
    } catch (error) {
      if (isDamage(error)) return {};
      throw error;
    }
  }

  private async find(type: string, id: string, owner: Scope): Promise<string | undefined> {
    switch (type) {
      case 'merchant':
        return (await this.merchants.load(id))?.name;
      case 'token':
      case 'operator':
        return this.operators.nameOf(`${type}:${id}`);
      case 'key':
      case 'api_key': {
        const key = (await this.merchants.load(owner.merchantId))?.keys.find(
          (one) => one.id === id,
        );
        return key && (key.label ?? `…${key.hint}`);
      }
      case 'service':
        return (await this.services.find(owner, id))?.name;
      case 'goods':
        return (await this.goods.load(goodsId(owner, id)))?.upload?.filename;
      case 'key_pool':
        return (await this.stocks.load(poolStockId(owner, id)))?.pool?.name;
      default:
        return undefined;
    }
  }
}
