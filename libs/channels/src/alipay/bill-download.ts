import { DAY_MS } from '#libs/kernel';
import type { OutboundResponse } from '#libs/runtime/outbound';
import { OutcomeUnknown, unknownIfBroken } from '../channel-errors.js';
import type { Bill, ChannelContext } from '../channel.js';
import { ACCEPTED, failureOf, reasonOf } from './failures.js';
import type { GatewayClient } from './gateway-client.js';
import { parseTime } from './values.js';

const METHOD = 'alipay.data.dataservice.bill.downloadurl.query';
/** The total includes the time that the reader takes over a large bill. */
const DOWNLOAD_LIMITS = { maxRedirects: 3, idleTimeoutMs: 60_000, totalTimeoutMs: 30 * 60_000 };
/** Leaves enough of the link's 30 seconds to try it as it was given. */
const HTTPS_ANSWER_MS = 10_000;
const ZIP_MAGIC = Buffer.from('PK');

export async function downloadBill(
  client: GatewayClient,
  context: ChannelContext,
  date: string,
  signal: AbortSignal,
): Promise<Bill> {
  const dayStart = parseTime(`${date} 00:00:00`);
  if (dayStart === undefined) throw new RangeError(`A bill's date is YYYY-MM-DD, not "${date}".`);
  const reply = await client.call(METHOD, { bill_type: 'trade', bill_date: date }, { signal });
  if (reply.code !== ACCEPTED) {
    const reason = reasonOf(reply);
    const sinceDayEndMs = context.now() - dayStart - DAY_MS;
    if (sinceDayEndMs < 0 && /ARGUMENTS|NO_BILL_DATA/.test(reason)) return { status: 'not_yet' };
    if (reason === 'NO_BILL_DATA' || reason === 'BILL_DATE_BEFORE_REGISTRATION')
      return { status: 'empty' };
    // Alipay says this both of a bill that is still to come and of a day with no trades.
    if (reason === 'BILL_NOT_EXIST')
      return { status: sinceDayEndMs < DAY_MS ? 'not_yet' : 'empty' };
    throw failureOf(METHOD, reply);
  }
  if (reply.bill_file_code === 'EMPTY_DATA_WITH_BILL_FILE') return { status: 'empty' };
  const url = reply.bill_download_url ?? '';
  if (!/^https?:\/\//.test(url) || !URL.canParse(url))
    throw new OutcomeUnknown('Alipay gave no link to the bill.');

  // The link dies in 30 seconds, so it is opened now and not when the caller starts to read.
  const response =
    (await tryOverHttps(context, url, signal)) ??
    (await context.request({ method: 'GET', url, signal, ...DOWNLOAD_LIMITS }));
  if (response.status === 200)
    return {
      status: 'ready',
      content: zipIn(response),
      overHttp: response.url.protocol === 'http:',
    };
  response.discard();
  throw new OutcomeUnknown(`Alipay answered the bill's download with HTTP ${response.status}.`);
}

/** Alipay's link is plain HTTP as a rule, and the file has no signature or hash to protect it. */
async function tryOverHttps(
  context: ChannelContext,
  link: string,
  stop: AbortSignal,
): Promise<OutboundResponse | undefined> {
  const url = new URL(link);
  if (url.protocol === 'https:') return undefined;
  url.protocol = 'https:';
  const late = new AbortController();
  const timer = setTimeout(() => late.abort(), HTTPS_ANSWER_MS);
  try {
    const signal = AbortSignal.any([stop, late.signal]);
    const response = await context.request({
      method: 'GET',
      url: url.href,
      signal,
      ...DOWNLOAD_LIMITS,
    });
    if (response.status === 200) return response;
    response.discard();
  } catch (error) {
    if (!(error instanceof OutcomeUnknown) && !late.signal.aborted) throw error;
  } finally {
    clearTimeout(timer);
  }
  return undefined;
}

/** Keeps an error page that is served with status 200 from passing for a bill. */
async function* zipIn(response: OutboundResponse): AsyncGenerator<Uint8Array> {
  let head = Buffer.alloc(0);
  try {
    for await (const chunk of response.body) {
      if (head.length < ZIP_MAGIC.length)
        head = Buffer.concat([head, chunk.subarray(0, ZIP_MAGIC.length - head.length)]);
      if (!head.equals(ZIP_MAGIC.subarray(0, head.length))) break;
      yield chunk;
    }
  } catch (error) {
    throw unknownIfBroken(error);
  }
  if (!head.equals(ZIP_MAGIC)) throw new OutcomeUnknown("Alipay's bill is not a ZIP file.");
}
