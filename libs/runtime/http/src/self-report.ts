import { randomUUID } from 'node:crypto';
import type { FastifyRequest } from 'fastify';
import type { Clock } from '#libs/kernel';
import type { Keyring } from '#libs/runtime/secrets';
import type { Settings } from '#libs/runtime/settings';

/**
 * `itpay doctor` sends this to `/healthz`, and gets the report in it. Both are sealed under the master
 * key, so an answer proves which installation gave it, and nobody else learns anything.
 */
export const SELF_REPORT_HEADER = 'itpay-self-report';

const CONTEXT = 'self-report';

/** What a process says of itself, and of how the request reached it. */
export interface SelfReport {
  /** Absent in the embedded shape. */
  namespace?: string;
  publicUrl?: string;
  /** The time in use, which during a hold is not the system's. */
  time: number;
  peer: string;
  isPeerTrusted: boolean;
  isForwarded: boolean;
}

export interface ReportRequest {
  header: string;
  /** Undefined unless the text answers this very request. */
  read(answer: unknown): SelfReport | undefined;
}

export function requestSelfReport(keyring: Keyring): ReportRequest {
  const nonce = randomUUID();
  // The oldest key, which a process that has not restarted since a rotation holds too.
  return {
    header: keyring.seal(nonce, CONTEXT, keyring.keyIds.at(-1)),
    read(answer) {
      const text = tryOpen(keyring, answer, `${CONTEXT}/${nonce}`);
      return text ? (JSON.parse(text) as SelfReport) : undefined;
    },
  };
}

export function selfReportFor(
  { headers, socket }: FastifyRequest,
  { cluster, publicUrl, trustedProxies }: Settings,
  keyring: Keyring,
  clock: Clock,
): string | undefined {
  const nonce = tryOpen(keyring, headers[SELF_REPORT_HEADER], CONTEXT);
  if (!nonce) return undefined;
  const peer = socket.remoteAddress ?? '';
  const report: SelfReport = {
    namespace: cluster?.namespace,
    publicUrl,
    time: clock.now(),
    peer,
    isPeerTrusted: trustedProxies.has(peer),
    isForwarded: 'x-forwarded-for' in headers,
  };
  return keyring.seal(JSON.stringify(report), `${CONTEXT}/${nonce}`, keyring.keyIds.at(-1));
}

function tryOpen(keyring: Keyring, sealed: unknown, context: string): string | undefined {
  try {
    return typeof sealed === 'string' ? keyring.open(sealed, context) : undefined;
  } catch {
    return undefined;
  }
}
