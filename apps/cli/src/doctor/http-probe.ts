import { once } from 'node:events';
import { get as getHttp, type IncomingMessage } from 'node:http';
import { get as getHttps } from 'node:https';
import { text } from 'node:stream/consumers';
import { TLSSocket } from 'node:tls';
import { isJsonObject, type JsonObject, tryParseJson } from '#libs/kernel';
import { requestSelfReport, SELF_REPORT_HEADER, type SelfReport } from '#libs/runtime/http';
import { unreachable } from '#libs/runtime/outbound';
import type { Installation } from './installation.js';

const LONGEST_BODY = 16 * 1024;

export interface Answer {
  status: number;
  headers: IncomingMessage['headers'];
  json?: JsonObject;
  /** Of the server's certificate. */
  expiresAt?: number;
}

export interface Health extends Answer {
  /** Given only by a process that has the same master key. */
  report?: SelfReport;
}

/** For the operator's own addresses, which may be private. It follows no redirect. */
export async function get(url: string, headers: Record<string, string> = {}): Promise<Answer> {
  const request = (url.startsWith('https:') ? getHttps : getHttp)(url, { headers, agent: false });
  // After the headers, a broken connection fails the reading of the body too.
  request.on('error', () => undefined);
  try {
    const [response] = (await once(request, 'response')) as [IncomingMessage];
    const { socket, statusCode: status = 0 } = response;
    const certificate = socket instanceof TLSSocket ? socket.getPeerX509Certificate() : undefined;
    const isShort = Number(response.headers['content-length']) <= LONGEST_BODY;
    const body = isShort ? tryParseJson(await text(response)) : undefined;
    const json = isJsonObject(body) ? body : undefined;
    return {
      status,
      headers: response.headers,
      json,
      expiresAt: certificate?.validToDate.getTime(),
    };
  } catch (error) {
    throw unreachable(new URL(url).host, error);
  } finally {
    request.destroy();
  }
}

/** Asks a process who it is, and notes its clock. */
export async function askHealth(
  baseUrl: string,
  source: string,
  installation: Installation,
): Promise<Health> {
  const keyring = installation.keyring();
  const asking = keyring && requestSelfReport(keyring);
  const askedAt = Date.now();
  const answer = await get(`${baseUrl}/healthz`, asking && { [SELF_REPORT_HEADER]: asking.header });
  const report = asking?.read(answer.headers[SELF_REPORT_HEADER]);
  installation.clocks.note(source, report?.time, askedAt);
  return { ...answer, report };
}

/** Why that answer is not from a process of this installation, as the rest of a sentence. */
export function mismatchOf(
  { status, json, report }: Health,
  { settings }: Installation,
): string | undefined {
  if (report) {
    if (report.namespace === settings.cluster?.namespace) return undefined;
    const other = report.namespace ? `of the namespace "${report.namespace}"` : 'on a data folder';
    return `is another installation, ${other}`;
  }
  if (status !== 200) return `answers /healthz with HTTP ${status}`;
  return json?.status === 'ok'
    ? 'is a gateway with another master key, or of an older release'
    : 'is not an ItPay gateway';
}
