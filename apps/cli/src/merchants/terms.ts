import { describeMoney } from '#libs/money';
import type { Environment } from '#libs/runtime/settings';
import type { Schemas } from '#libs/sdk';
import { printable, printJson } from '../terminal.js';
import { type AdminOptions, checkId, connect } from './merchants.js';

type Merchant = Schemas['MerchantView'];

export interface UpdateOptions extends AdminOptions {
  fundsHeldBy: Merchant['funds_held_by'];
}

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
  const requested = await admin.listWithdrawals({ status: 'requested', limit: 100 }).toArray();
  const withdrawals = requested.filter(({ merchant_id }) => merchant_id === merchantId);
  if (options.json) {
    printJson({ ...merchant, balances, requested_withdrawals: withdrawals });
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
  const admin = await connect(options, environment);
  const merchant = await admin.updateMerchant(merchantId, { funds_held_by: options.fundsHeldBy });
  const earlier = 'Earlier payments and their refunds keep the term that they were made under.';
  if (options.json) printJson(merchant);
  else console.log([...describeTerms(merchant), earlier].map(printable).join('\n'));
}

function describeTerms({ id, name, funds_held_by }: Merchant): string[] {
  return [`${id} (${name})`, TERMS[funds_held_by]];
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
