import type { OutboundError } from '#libs/runtime/outbound';

export type FailureCode =
  | 'checksum_mismatch'
  | 'goods_too_large'
  | 'source_error'
  | 'source_redirect_loop'
  | 'source_refused'
  | 'source_timeout'
  | 'source_unreachable';

/** The goods could not be had. Code and message become the delivery's `failure`. */
export class SourceFailure extends Error {
  override readonly name = 'SourceFailure';

  constructor(
    readonly code: FailureCode,
    message: string,
    readonly isTransient = false,
  ) {
    super(message);
  }
}

export class ChecksumMismatch extends SourceFailure {
  constructor(readonly actual: string) {
    super(
      'checksum_mismatch',
      `goods.checksum does not match the goods, whose SHA-256 is ${actual}.`,
    );
  }
}

const OUTBOUND_CODES: Record<OutboundError['code'], FailureCode> = {
  invalid_url: 'source_refused',
  address_refused: 'source_refused',
  unreachable: 'source_unreachable',
  interrupted: 'source_unreachable',
  timeout: 'source_timeout',
  too_many_redirects: 'source_redirect_loop',
};

export function outboundFailure(error: OutboundError): SourceFailure {
  const code = OUTBOUND_CODES[error.code];
  const message = `goods.source_url could not be fetched. ${error.message}`;
  return new SourceFailure(code, message, code === 'source_unreachable');
}

export function tooLarge(maxBytes: number): SourceFailure {
  return new SourceFailure('goods_too_large', `The goods exceed the limit of ${maxBytes} bytes.`);
}
