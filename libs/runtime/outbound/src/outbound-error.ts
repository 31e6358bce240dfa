import type { OutboundPolicy } from './address-guard.js';

type OutboundErrorCode =
  | 'invalid_url'
  | 'address_refused'
  | 'unreachable'
  | 'timeout'
  | 'too_many_redirects'
  | 'interrupted';

/**
 * Why a call failed, worded for the merchant. A URL's path, query and credentials may be secrets,
 * so the message names at most the host, and the underlying error is not kept.
 */
export class OutboundError extends Error {
  override readonly name = 'OutboundError';

  constructor(
    readonly code: OutboundErrorCode,
    message: string,
  ) {
    super(message);
  }
}

/** Does not tell what a name resolved to, which would map the operator's network. */
export function addressRefused({ allowPublic }: OutboundPolicy, host: string): OutboundError {
  const reason = allowPublic
    ? 'its address is not public'
    : 'it is not among the addresses that the operator allows';
  return new OutboundError('address_refused', `The gateway may not call ${host}: ${reason}.`);
}

/** What the codes of Node, OpenSSL and undici mean. The first match counts. */
const CAUSES: [code: RegExp, cause: string][] = [
  [/^(ENOTFOUND|ENODATA|EAI_)/, 'its name could not be resolved'],
  [/^ECONNREFUSED$/, 'it refused the connection'],
  [/^E(HOST|NET)(UNREACH|DOWN)$/, 'there is no route to it'],
  [/^(ETIMEDOUT|UND_ERR_CONNECT_TIMEOUT)$/, 'it did not accept the connection'],
  [/^(ECONNRESET|EPIPE|UND_ERR_SOCKET)$/, 'it closed the connection without answering'],
  [/^CERT_HAS_EXPIRED$/, 'its TLS certificate has expired'],
  [/^ERR_TLS_CERT_ALTNAME_INVALID$/, 'its TLS certificate is for another name'],
  [/CERT|^UNABLE_TO_VERIFY/, 'its TLS certificate is not trusted'],
  [/^(ERR_SSL_|ERR_TLS_|EPROTO$)/, 'the TLS handshake failed'],
  [/^UND_ERR_HEADERS_OVERFLOW$/, 'the headers of its answer are too large'],
  [/^(HPE_|HTTPParserError$)/, 'its answer is not valid HTTP'],
];

/** Words a failure that came before any response. */
export function unreachable(host: string, error: unknown): OutboundError {
  const { code, name } = error instanceof Error ? (error as NodeJS.ErrnoException) : {};
  const known = CAUSES.find(([pattern]) => pattern.test(code ?? name ?? ''));
  const cause = known?.[1] ?? 'the connection failed';
  return new OutboundError('unreachable', `Could not reach ${host}: ${cause}.`);
}
