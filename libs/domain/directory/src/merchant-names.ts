import { Injectable } from '@nestjs/common';
import { MerchantDirectory } from './merchant-directory.js';

@Injectable()
export class MerchantNames {
  constructor(private readonly merchants: MerchantDirectory) {}

  of(merchantId: string): Promise<string> {
    return this.merchants.nameOf(merchantId);
  }
}
