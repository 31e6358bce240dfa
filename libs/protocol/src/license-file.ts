import {
  type PublicJwk,
  type ReceiptSigner,
  ReceiptVerificationError,
  verifyDocument,
} from './receipt-jws.js';

/** The JWS's `typ`. A receipt has none, so neither can pass for the other. */
const LICENSE_FILE_TYPE = 'itpay-license+jwt';
/** How far the machine's clock may be behind the gateway's: a wrong time zone, but no more. */
const CLOCK_TOLERANCE_MS = 24 * 60 * 60 * 1000;

export interface LicenseClaims {
  licenseId: string;
  merchantId: string;
  serviceId: string;
  livemode: boolean;
  name: string;
  instance?: string;
  issuedAt: Date;
  /** The end of this file, which is never after the end of the licence. */
  expiresAt: Date;
}

export interface LicenseFileOptions {
  /** The gateway's public keys, which ship with the app. */
  keys: PublicJwk[];
  serviceId: string;
  /** True unless you say otherwise, so that a test purchase unlocks nothing. */
  livemode?: boolean;
  /** This machine. With it, only a file that was made for it passes. */
  instance?: string;
  now?: Date;
}

type Problem =
  'invalid' | 'wrong_service' | 'wrong_mode' | 'wrong_instance' | 'expired' | 'clock_behind';

export class LicenseFileError extends Error {
  override readonly name = 'LicenseFileError';

  constructor(
    readonly reason: Problem,
    message: string,
  ) {
    super(message);
  }
}

/** A JWT, so that any library checks the audience and the lifetime. */
interface Payload {
  sub: string;
  aud: string;
  iat: number;
  exp: number;
  merchant_id: string;
  livemode: boolean;
  name: string;
  instance?: string;
}

export function signLicenseFile(signer: ReceiptSigner, claims: LicenseClaims): string {
  return signer.signDocument(LICENSE_FILE_TYPE, {
    sub: claims.licenseId,
    aud: claims.serviceId,
    iat: Math.floor(claims.issuedAt.getTime() / 1000),
    exp: Math.floor(claims.expiresAt.getTime() / 1000),
    merchant_id: claims.merchantId,
    livemode: claims.livemode,
    name: claims.name,
    instance: claims.instance,
  } satisfies Payload);
}

/** The claims of a licence file that is good for this app, here and now. Otherwise it throws. */
export function verifyLicenseFile(file: string, options: LicenseFileOptions): LicenseClaims {
  const { keys, serviceId, livemode = true, instance, now = new Date() } = options;
  if (!Array.isArray(keys) || typeof serviceId !== 'string') {
    throw new TypeError('verifyLicenseFile needs the options keys, a list, and serviceId.');
  }
  const claims = claimsOf(file, keys);
  if (claims.serviceId !== serviceId.toLowerCase()) {
    throw new LicenseFileError('wrong_service', 'The licence is for another product.');
  }
  if (claims.livemode !== livemode) {
    throw new LicenseFileError(
      'wrong_mode',
      `The licence is of ${claims.livemode ? 'live' : 'test'} mode.`,
    );
  }
  if (claims.instance !== instance?.trim()) {
    throw new LicenseFileError(
      'wrong_instance',
      'The licence file was not made for this instance.',
    );
  }
  if (!(now < claims.expiresAt)) {
    throw new LicenseFileError(
      'expired',
      `The licence file expired at ${claims.expiresAt.toISOString()}.`,
    );
  }
  if (now.getTime() < claims.issuedAt.getTime() - CLOCK_TOLERANCE_MS) {
    throw new LicenseFileError(
      'clock_behind',
      'The clock shows a time before the licence file was made.',
    );
  }
  return claims;
}

function claimsOf(file: string, keys: PublicJwk[]): LicenseClaims {
  let payload: Payload;
  try {
    payload = verifyDocument(LICENSE_FILE_TYPE, 'licence file', file, keys) as unknown as Payload;
  } catch (error) {
    throw error instanceof ReceiptVerificationError
      ? new LicenseFileError('invalid', error.message)
      : error;
  }
  return {
    licenseId: payload.sub,
    merchantId: payload.merchant_id,
    serviceId: payload.aud,
    livemode: payload.livemode,
    name: payload.name,
    instance: payload.instance,
    issuedAt: new Date(payload.iat * 1000),
    expiresAt: new Date(payload.exp * 1000),
  };
}
