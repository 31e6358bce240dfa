export interface DownloadOptions {
  output?: string;
  key?: string;
  ephemeralKey?: string;
  salt?: string;
  delivery?: string;
  checksum?: string;
  overwrite?: boolean;
  json?: boolean;
}

export interface DownloadJob extends DownloadOptions {
  privateKey: string | undefined;
  signal: AbortSignal;
}

/** One delivery's failure does not keep the others from being collected. */
export interface Failure {
  deliveryId?: string;
  error: Error;
}
