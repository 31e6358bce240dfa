import { open, rm } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { messageOf, OperatorError } from '#libs/kernel';
import type { Environment } from '#libs/runtime/settings';
import { describeFileError } from '../client/read-text.js';
import { printable, printJson } from '../terminal.js';
import { type AdminOptions, checkId, connect } from './merchants.js';

export interface StatusOptions extends AdminOptions {
  reason?: string;
  yes?: boolean;
}

export interface ExportOptions extends AdminOptions {
  output?: string;
}

export async function changeStatus(
  action: 'suspend' | 'resume' | 'close',
  id: string,
  options: StatusOptions,
  environment: Environment,
): Promise<void> {
  const merchantId = checkId(id);
  const admin = await connect(options, environment);
  if (action === 'close' && !options.yes) {
    const { name } = await admin.retrieveMerchant(merchantId);
    throw new OperatorError(printable(`Closing ${name} cannot be undone. To do it, add --yes.`));
  }
  const merchant = await admin[`${action}Merchant`](merchantId, { reason: options.reason });
  if (options.json) printJson(merchant);
  else console.log(printable(`${merchant.id} (${merchant.name}) is ${merchant.status}.`));
}

export async function exportData(
  id: string,
  options: ExportOptions,
  environment: Environment,
): Promise<void> {
  const merchantId = checkId(id);
  const { output: path = `${merchantId}.zip` } = options;
  const admin = await connect(options, environment);
  const file = await open(path, 'wx', 0o600).catch((error: unknown) => {
    throw new OperatorError(`Cannot create ${path}: ${describeFileError(error)}.`);
  });
  try {
    await pipeline(await admin.exportMerchant(merchantId), file.createWriteStream({ flush: true }));
  } catch (error) {
    await file.close();
    await rm(path);
    throw new OperatorError(`Nothing was saved. ${messageOf(error)}`);
  }
  if (options.json) printJson({ merchant_id: merchantId, path });
  else console.log(printable(`Saved ${path}. It holds buyers' personal data.`));
}
