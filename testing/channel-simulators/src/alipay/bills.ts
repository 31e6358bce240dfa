import { randomUUID } from 'node:crypto';
import type { Account } from './accounts.js';
import { billFile, movementsOn } from './bill-file.js';
import type { Content } from './content.js';
import { beijing, fromBeijing, type Values } from './formats.js';
import { Rejection } from './rejection.js';
import type { Trades } from './trades.js';

export const DOWNLOAD_PATH = '/downloadBillFile.resource';
const LINK_LIFE_MS = 30_000;

/** A day's bill is ready as soon as the day is over in Beijing, unless a test says otherwise. */
export class Bills {
  readonly readiness = new Map<string, boolean>();
  private readonly links = new Map<string, { file: Buffer; expiresAt: number }>();

  constructor(
    private readonly trades: Trades,
    private readonly now: () => number,
  ) {}

  link(account: Account, content: Content, baseUrl: string): Values {
    const { bill_type: type, bill_date: given, smid, ...unknown } = content.values;
    const date = typeof given === 'string' ? given : '';
    const dayStart = fromBeijing(date, 'yyyy-MM-dd');
    if (type !== 'trade' || Number.isNaN(dayStart) || Object.keys(unknown).length > 0)
      throw new Rejection(40004, 'invalid_arguments', '入参不合法');
    if (!(this.readiness.get(date) ?? date < beijing(this.now(), 'yyyy-MM-dd')))
      throw new Rejection(40004, 'isp.bill_not_exist', '账单不存在');
    const movements = movementsOn(dayStart, this.trades.allOf(account));
    if (movements.length === 0) throw new Rejection(40004, 'NO_BILL_DATA', '没有账单数据');
    const token = randomUUID();
    const file = billFile(account, dayStart, movements, this.now());
    this.links.set(token, { file, expiresAt: this.now() + LINK_LIFE_MS });
    return { bill_download_url: `${baseUrl}${DOWNLOAD_PATH}?fileType=csv.zip&token=${token}` };
  }

  fileOf(token: string): Buffer | undefined {
    const link = this.links.get(token);
    return link && this.now() < link.expiresAt ? link.file : undefined;
  }
}
