import Big from 'big.js';
import { encode, tag, withCrcTag } from 'promptparse';
import {
  type Bank,
  bangkokIso,
  type Biller,
  describeTransfer,
  type IssuedQr,
  TOKEN_SECONDS,
} from './bank.js';
import { checkParameters, ScbError, text } from './scb-error.js';

export type RequestFields = Record<string, unknown>;

interface CreateParameters extends Pick<IssuedQr, 'ref1' | 'ref2' | 'ref3' | 'numberOfTimes'> {
  ppId: string;
  amount?: number | string;
  expiryDate?: string;
}

const reference = text(/^[A-Z0-9]{1,20}$/);
const billerId = text(/^\d{15}$/);
const amount = text(/^\d{1,11}(\.\d{1,2})?$/);

function timeOf(bangkokTime: string): number {
  return Date.parse(`${bangkokTime.replace(' ', 'T')}+07:00`);
}

export function issueToken(bank: Bank, biller: Biller, given: RequestFields): object {
  checkParameters(given, { applicationKey: text(/./), applicationSecret: text(/./) });
  if (given.applicationKey !== biller.apiKey || given.applicationSecret !== biller.apiSecret)
    throw new ScbError(401, 9500, 'The API key and secret do not match');
  return {
    accessToken: bank.issueToken(biller),
    tokenType: 'Bearer',
    expiresIn: TOKEN_SECONDS,
    expiresAt: Math.floor(bank.now() / 1000) + TOKEN_SECONDS,
  };
}

function rawDataOf({ biller, ref1, ref2, ref3, satang }: IssuedQr): string {
  const bill = [tag('00', 'A000000677010112'), tag('01', biller.id), tag('02', ref1)];
  // As in SCB's example, where 100 baht is written 100.0.
  const baht = satang && new Big(satang).div(100).toFixed(satang % 10 === 0 ? 1 : 2);
  const tags = [
    tag('00', '01'),
    tag('01', '12'),
    tag('30', encode(ref2 ? [...bill, tag('03', ref2)] : bill)),
    tag('53', '764'),
    ...(baht ? [tag('54', baht)] : []),
    tag('58', 'TH'),
    ...(ref3 ? [tag('62', encode([tag('07', ref3)]))] : []),
  ];
  return withCrcTag(encode(tags), '63');
}

const BILL = { qrType: text(/^PP$/), ppType: text(/^BILLERID$/), ppId: billerId, ref1: reference };

function issueQr(bank: Bank, biller: Biller, request: CreateParameters): string {
  const { ref1, ref2, ref3, numberOfTimes, expiryDate } = request;
  if (biller.references === 2 && !ref2) throw new ScbError(400, 1101, 'ref2 is missing');
  if (request.ppId !== biller.id)
    throw new ScbError(400, 8102, 'The biller does not belong to this application');
  const qr: IssuedQr = {
    biller,
    ref1,
    ref2: biller.references === 2 ? ref2 : undefined,
    ref3,
    satang: request.amount ? new Big(request.amount).times(100).toNumber() : undefined,
    numberOfTimes,
    expiresAt: expiryDate === undefined ? undefined : timeOf(expiryDate),
    transfers: [],
  };
  bank.qrs.push(qr);
  return rawDataOf(qr);
}

export function createQrV1(bank: Bank, biller: Biller, given: RequestFields): object {
  checkParameters(
    given,
    { ...BILL, amount: text(/^(?=.{1,13}$)\d+(\.\d{1,2})?$/), ref3: reference },
    { ref2: reference },
  );
  const qrRawData = issueQr(bank, biller, given as unknown as CreateParameters);
  return { qrRawData, qrImage: Buffer.from('GIF87a').toString('base64') };
}

export function createQrV2(bank: Bank, biller: Biller, given: RequestFields): object {
  if (!biller.hasQrV2) throw new ScbError(403, 9503, 'The application may not use this API');
  checkParameters(given, BILL, {
    amount: (value) => typeof value === 'number' && value > 0 && amount(String(value)),
    ref2: reference,
    ref3: reference,
    numberOfTimes: (value) => typeof value === 'number' && /^\d{1,4}$/.test(String(value)),
    expiryDate: (value) =>
      text(/^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d$/)(value) && !Number.isNaN(timeOf(value as string)),
  });
  const request = given as unknown as CreateParameters;
  const { numberOfTimes, expiryDate } = request;
  if (numberOfTimes !== undefined && !expiryDate)
    throw new ScbError(400, 1101, 'expiryDate is missing');
  const data = { qrRawData: issueQr(bank, biller, request), numberOfTimes, expiryDate };
  return { success: true, code: '00', message: 'Success.', data, request };
}

export function inquire(bank: Bank, biller: Biller, given: RequestFields): object[] {
  checkParameters(
    given,
    {
      eventCode: text(/^00300100$/),
      transactionDate: text(/^\d{4}-\d\d-\d\d$/),
      billerId,
      reference1: reference,
    },
    { reference2: reference, amount },
  );
  if (given.billerId !== biller.id) throw new ScbError(403, 9503, 'That biller is not yours');
  const satang = typeof given.amount === 'string' ? new Big(given.amount).times(100) : undefined;
  return bank.qrs
    .filter((qr) => qr.biller === biller && qr.ref1 === given.reference1)
    .filter((qr) => given.reference2 === undefined || qr.ref2 === given.reference2)
    .flatMap((qr) =>
      qr.transfers
        .filter(({ at }) => bangkokIso(at).slice(0, 10) === given.transactionDate)
        .filter((transfer) => satang?.eq(transfer.satang) ?? true)
        .map((transfer) => ({
          eventCode: given.eventCode,
          ...describeTransfer(qr, transfer),
          ...(transfer.reversed && { reverseFlag: 'R' }),
        })),
    );
}
