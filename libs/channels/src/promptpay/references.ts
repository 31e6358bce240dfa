import type { Biller } from './credentials.js';

export const REF1_LENGTH = 20;

export interface References {
  ref1: string;
  ref2?: string;
  ref3: string;
}

/** As a callback or an inquiry reports them. A missing one may be null or empty. */
export interface ReportedReferences {
  billPaymentRef1?: string | null;
  billPaymentRef2?: string | null;
  billPaymentRef3?: string | null;
}

/** An order's id is too long for one reference. Its end is in ref3 too, for billers with no ref2. */
export function referencesOf(orderId: string, { ref3Prefix, takesRef2 }: Biller): References {
  const end = orderId.slice(REF1_LENGTH);
  const ref1 = orderId.slice(0, REF1_LENGTH);
  return { ref1, ...(takesRef2 && { ref2: end }), ref3: ref3Prefix + end };
}

function endOfId(reported: ReportedReferences, { ref3Prefix }: Biller): string {
  const ref2 = reported.billPaymentRef2?.trim() ?? '';
  const ref3 = reported.billPaymentRef3?.trim() ?? '';
  if (ref2 !== '') return ref2;
  return ref3.startsWith(ref3Prefix) ? ref3.slice(ref3Prefix.length) : '';
}

/** Undefined for a payment that the biller took by some other means. */
export function orderIdIn(reported: ReportedReferences, biller: Biller): string | undefined {
  const start = reported.billPaymentRef1?.trim() ?? '';
  const id = start + endOfId(reported, biller);
  return start.length === REF1_LENGTH && /^[A-Z0-9]{26}$/.test(id) ? id : undefined;
}

/** Where the bank reports nothing but ref1, that decides: it holds 50 random bits of the id. */
export function isForOrder(reported: ReportedReferences, orderId: string, biller: Biller): boolean {
  if (reported.billPaymentRef1?.trim() !== orderId.slice(0, REF1_LENGTH)) return false;
  return ['', orderId.slice(REF1_LENGTH)].includes(endOfId(reported, biller));
}
