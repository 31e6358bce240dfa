/** The operator's order that a service is not sold, or a file not served. */
export interface Takedown {
  /** For the merchant. Buyers never see it. */
  reason: string;
  takenDownAt: string;
}
