import { z } from 'zod';
import { AccessRefused, ChannelRefusal, OutcomeUnknown } from '../channel-errors.js';
import { BadMessage, fitText, parse } from './wire.js';

const MAX_MESSAGE_BYTES = 400;
const FAILURE = z.object({ code: z.string().regex(/^\w{1,64}$/), message: z.string().nullish() });

/** These settle nothing, whichever status they come with. */
const UNDECIDED = ['SYSTEM_ERROR', 'BANK_ERROR', 'BIZERR_NEED_RETRY', 'USERPAYING'];

/** These are about the account, and not about one order. */
const ACCESS_CODES = ['SIGN_ERROR', 'APPID_MCHID_NOT_MATCH', 'MCH_NOT_EXISTS', 'NO_AUTH'];

/** WeChat Pay's own messages are in Chinese, and do not know our fields. */
const ADVICE = Object.entries({
  SIGN_ERROR: "Check mchid, api_certificate_pem, api_certificate_serial and the gateway's clock.",
  APPID_MCHID_NOT_MATCH: 'Bind the appid to the mchid in the merchant platform.',
  MCH_NOT_EXISTS: 'Check mchid.',
  NO_AUTH: 'Check that Native payment is enabled and the account is not restricted.',
  NOT_ENOUGH: "The merchant's balance is too low.",
});

/** WeChat Pay turned the call away because it came too soon. */
export class Throttled extends OutcomeUnknown {}

/** The same code is spelt with and without underscores, and with EXIST or EXISTS. */
function isCode(code: string, expected: string): boolean {
  const plain = (text: string): string => text.replaceAll('_', '').replace(/EXISTS$/, 'EXIST');
  return plain(code) === plain(expected);
}

export function isRefusal(error: unknown, code: string): boolean {
  return error instanceof ChannelRefusal && isCode(error.code, code);
}

/** What a reply outside 2xx means. WeChat Pay does not sign all of these, so they rest on TLS. */
export function failureOf(status: number, body: Buffer): ChannelRefusal | OutcomeUnknown {
  let failure: z.infer<typeof FAILURE>;
  try {
    failure = parse(FAILURE, body);
  } catch {
    return new OutcomeUnknown(`WeChat Pay answered with HTTP ${status} and no error code.`);
  }
  const { code } = failure;
  const said = fitText(failure.message ?? '', MAX_MESSAGE_BYTES);
  const message = `WeChat Pay answered ${code}${said ? ` (${said})` : ''}.`;
  if (status === 429 || isCode(code, 'FREQUENCY_LIMITED')) return new Throttled(message);
  if (status < 400 || status >= 500 || UNDECIDED.some((one) => isCode(code, one))) {
    return new OutcomeUnknown(message);
  }
  const advice = ADVICE.find(([known]) => isCode(code, known))?.[1];
  const isOfAccess = status === 401 || ACCESS_CODES.some((one) => isCode(code, one));
  return new (isOfAccess ? AccessRefused : ChannelRefusal)(
    code,
    advice ? `${message} ${advice}` : message,
  );
}

/** Runs a call whose reply may turn out to be worthless. */
export async function orUnknown<Result>(call: () => Promise<Result>): Promise<Result> {
  try {
    return await call();
  } catch (error) {
    if (!(error instanceof BadMessage)) throw error;
    throw new OutcomeUnknown(`WeChat Pay's reply ${error.message}.`);
  }
}
