/** What the clients saw. Times are from one monotonic clock. */
export interface History {
  sales: SaleRecord[];
  /** Each object as the API shows it once everything has settled; absent if it answers 404. */
  finalStates: Record<string, any>;
  /** How many deliveries the merchant's list holds at the end. */
  deliveriesListed: number;
  webhooks: { type: string; objectId: string }[];
  /** Replies that no fault excuses, such as a 500. */
  surprises: string[];
  readModels: { live: Record<string, unknown>; rebuilt: Record<string, unknown> };
}

export interface SaleRecord {
  paymentId: string;
  deliveryId: string;
  checksum: string;
  sawReady: boolean;
  revokedAt?: number;
  downloads: DownloadRecord[];
}

export interface DownloadRecord {
  begunAt: number;
  /** The gateway answered 200, whether or not the body then arrived. */
  wasServed: boolean;
  /** The SHA-256 of the goods, if they arrived whole. */
  wholeFile?: string;
}
