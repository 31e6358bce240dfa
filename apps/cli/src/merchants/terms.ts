import { pipeline } from 'node:stream/promises';
import { OperatorError } from '#libs/kernel';
import { describeMoney } from '#libs/money';
import type { Environment } from '#libs/runtime/settings';
import type { Schemas } from '#libs/sdk';
import { printable, printJson } from '../terminal.js';
import { type AdminOptions, checkId, connect } from './merchants.js';
import { type TermOptions, termsOf } from './term-options.js';

type Merchant = Schemas['MerchantView'];

export type UpdateOptions = AdminOptions & TermOptions;

const TERMS: Record<Merchant['funds_held_by'], string> = {
  merchant:
    "Live payments land in the merchant's own channel accounts. You pay nothing out, and they owe you the fee.",
  operator:
    'Live payments count as landing in your channel accounts, so you owe them to the merchant, less the fee.',
};

export async function show(
  id: string,
  options: AdminOptions,
  environment: Environment,
): Promise<void> {
  const merchantId = checkId(id);
  const admin = await connect(options, environment);
  const merchant = await admin.retrieveMerchant(merchantId);
  const { balances } = await admin.merchantBalance(merchantId);
  const { storage } = await admin.merchantUsage(merchantId);
  const requested = await admin.listWithdrawals({ status: 'requested', limit: 100 }).toArray();
  const withdrawals = requested.filter(({ merchant_id }) => merchant_id === merchantId);
  if (options.json) {
    printJson({ ...merchant, storage, balances, requested_withdrawals: withdrawals });
    return;
  }
  const debts = [
    ...balances.flatMap(describeBalance),
    ...withdrawals.map(
      ({ id, amount, warning = 'It waits for your transfer.' }) =>
        `Withdrawal ${id} asks for ${describeMoney(amount)}. ${warning}`,
    ),
  ];
  const lines = [
    ...describeTerms(merchant),
    `Stored now: ${describeBytes(storage.used_bytes)}`,
    '',
    ...(debts.length > 0 ? debts : ['Nothing is owed.']),
  ];
  console.log(lines.map(printable).join('\n'));
}

export async function update(
  id: string,
  options: UpdateOptions,
  environment: Environment,
): Promise<void> {
  const merchantId = checkId(id);
  const { fundsHeldBy, feePercent, deliveriesPerMinute, storage } = options;
  if ((fundsHeldBy ?? feePercent ?? deliveriesPerMinute ?? storage) === undefined) {
    throw new OperatorError(
      'Name a term to change: --fee-percent, --funds-held-by, --deliveries-per-minute or --storage.',
    );
  }
  const admin = await connect(options, environment);
  const merchant = await admin.updateMerchant(merchantId, termsOf(options));
  const earlier = 'Earlier payments and their refunds keep the terms that they were made under.';
  if (options.json) printJson(merchant);
  else console.log([...describeTerms(merchant), earlier].map(printable).join('\n'));
}

export async function statements(
  month: string,
  options: AdminOptions,
  environment: Environment,
): Promise<void> {
  const { statements: ofAll } = await connect(options, environment);
  if (!options.json) {
    await pipeline(await ofAll.ofMonthCsv(month), process.stdout, { end: false });
    return;
  }
  const { data, pagination, ...rest } = await ofAll.ofMonth(month, { limit: 100 });
  for (let offset = pagination.next_offset; offset !== null;) {
    const page = await ofAll.ofMonth(month, { limit: 100, offset });
    data.push(...page.data);
    offset = page.pagination.next_offset;
  }
  printJson({ data, ...rest });
}

function describeTerms(merchant: Merchant): string[] {
  const { id, name, funds_held_by, fee_percent, limits, overrides } = merchant;
  const source = (term: Merchant['overrides'][number]): string =>
    overrides.includes(term) ? '' : ' (default)';
  const quota = limits.storage_bytes === null ? 'none' : describeBytes(limits.storage_bytes);
  return [
    `${id} (${name})`,
    TERMS[funds_held_by],
    `Fee: ${fee_percent}%${source('fee_percent')}`,
    `New deliveries a minute: ${limits.deliveries_per_minute}${source('limits.deliveries_per_minute')}`,
    `Storage quota: ${quota}${source('limits.storage_bytes')}`,
  ];
}

function describeBytes(bytes: number): string {
  return `${bytes.toLocaleString('en')} bytes`;
}

function describeBalance(balance: Schemas['CurrencyBalanceView']): string[] {
  const { currency, available, pending, fees_owed = 0 } = balance;
  const debt = (value: number, reason: string): string[] => {
    if (Math.round(value) === 0) return [];
    const who = value > 0 ? 'You owe the merchant' : 'The merchant owes you';
    return [`${who} ${describeMoney({ value: Math.abs(value), currency })} ${reason}.`];
  };
  return [
    ...debt(available, 'for closed days, after all withdrawals, paid or not'),
    ...debt(pending, 'for days not yet closed'),
    ...debt(-fees_owed, 'in fees'),
  ];
}
