import { randomBytes, randomInt, randomUUID } from 'node:crypto';
import Big from 'big.js';
import { randomDigits } from '../digits.js';
import { suspend } from '../suspend.js';
import { ScbError } from './scb-error.js';

export const TOKEN_SECONDS = 1800;
const BANGKOK_OFFSET_MS = 7 * 3_600_000;

export interface Biller {
  apiKey: string;
  apiSecret: string;
  id: string;
  prefix: string;
  references: 1 | 2;
  /** Whether it may use version 2 of the QR code API, besides version 1. */
  hasQrV2: boolean;
  /** When each expires. */
  tokens: Map<string, number>;
  tokensIssued: number;
}

export interface Transfer {
  id: string;
  satang: number;
  at: number;
  reversed: boolean;
}

export interface QrTerms {
  ref1: string;
  ref2?: string;
  ref3?: string;
  satang?: number;
  numberOfTimes?: number;
  expiresAt?: number;
}

export interface IssuedQr extends QrTerms {
  biller: Biller;
  transfers: Transfer[];
}

export function bangkokIso(time: number): string {
  return new Date(time + BANGKOK_OFFSET_MS).toISOString().replace('Z', '+07:00');
}

export function newTransfer(satang: number, at: number): Transfer {
  return { id: randomBytes(16).toString('hex'), satang, at, reversed: false };
}

/** The fields that a callback and an inquiry share. */
export function describeTransfer(qr: IssuedQr, transfer: Transfer): Record<string, unknown> {
  return {
    transactionId: transfer.id,
    transactionType: 'Domestic Transfers',
    transactionDateandTime: bangkokIso(transfer.at),
    amount: new Big(transfer.satang).div(100).toFixed(2),
    currencyCode: '764',
    payeeProxyType: 'BILLERID',
    payeeProxyId: qr.biller.id,
    payeeName: 'ร้านทดสอบ',
    payerName: 'ผู้ซื้อทดสอบ',
    sendingBankCode: '004',
    receivingBankCode: '014',
    channelCode: 'PMH',
    billPaymentRef1: qr.ref1,
    billPaymentRef2: qr.ref2,
    billPaymentRef3: qr.ref3,
  };
}

/** What the bank knows: its billers, their tokens, and the codes that it has issued. */
export class Bank {
  private readonly billers = new Map<unknown, Biller>();
  readonly qrs: IssuedQr[] = [];

  constructor(readonly now: () => number) {}

  addBiller(terms: Pick<Biller, 'references' | 'hasQrV2'>): Biller {
    const biller = {
      apiKey: `l7${randomBytes(16).toString('hex')}`,
      apiSecret: randomBytes(16).toString('hex'),
      id: `0${randomDigits(14)}`,
      prefix: String.fromCharCode(...Array.from({ length: 3 }, () => randomInt(65, 91))),
      ...terms,
      tokens: new Map<string, number>(),
      tokensIssued: 0,
    };
    this.billers.set(biller.apiKey, biller);
    return biller;
  }

  suspend(apiKey: unknown): () => void {
    return suspend(this.billers, apiKey);
  }

  billerWith(apiKey: unknown): Biller {
    const biller = this.billers.get(apiKey);
    if (!biller) throw new ScbError(401, 9500, 'The API key is not known');
    return biller;
  }

  issueToken(biller: Biller): string {
    const token = randomUUID();
    biller.tokens.set(token, this.now() + TOKEN_SECONDS * 1000);
    biller.tokensIssued++;
    return token;
  }

  checkToken(biller: Biller, authorization: string | undefined): void {
    const token = /^Bearer (\S+)$/.exec(authorization ?? '')?.[1];
    if (!token) throw new ScbError(401, 9100, 'A bearer token is missing');
    if ((biller.tokens.get(token) ?? 0) <= this.now())
      throw new ScbError(401, 9300, 'The token is invalid or has expired');
  }

  /** The order's codes, oldest first. The bank itself knows orders only by their ref1. */
  qrsOf(orderId: string): IssuedQr[] {
    return this.qrs.filter(({ ref1 }) => ref1 === orderId.slice(0, 20));
  }

  latestQrOf(orderId: string): IssuedQr {
    const qr = this.qrsOf(orderId).at(-1);
    if (!qr) throw new Error(`SCB has issued no QR code for order ${orderId}`);
    return qr;
  }
}
