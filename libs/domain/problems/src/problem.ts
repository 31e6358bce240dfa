import type { ProblemKind } from '#libs/contracts';

/** Something that is stuck. The operator sees all of it, so it holds no secret and no buyer's data. */
export interface Problem {
  kind: ProblemKind;
  merchantId?: string;
  /** Undefined for a problem of the gateway's own, which belongs to no mode. */
  livemode?: boolean;
  /** What the merchant's own pages and logs call the object. */
  objectId: string;
  /** What sort of object or work it is, such as a webhook's type. */
  subject?: string;
  reason: string;
  since: string;
  isRetrying?: boolean;
}
