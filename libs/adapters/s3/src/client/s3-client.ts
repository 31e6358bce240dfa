import { S3Client } from '@aws-sdk/client-s3';
import type { Agents } from './agents.js';
import type { S3Location } from './s3-url.js';

/** What self-hosted servers expect unless they are told otherwise. */
const COMPATIBLE_REGION = 'us-east-1';

const ignore = (): void => undefined;

/** Retries and timeouts are left to `Bucket`: the SDK cannot repeat a streamed body. */
export function createClient({ endpoint, region }: S3Location, agents: Agents): S3Client {
  return new S3Client({
    endpoint,
    forcePathStyle: endpoint !== undefined,
    region: region ?? (endpoint && (process.env.AWS_REGION || COMPATIBLE_REGION)),
    maxAttempts: 1,
    // Many compatible servers refuse the CRC trailers. Uploads carry Content-MD5, which all know.
    requestChecksumCalculation: 'WHEN_REQUIRED',
    responseChecksumValidation: 'WHEN_REQUIRED',
    // With it, each part would open a connection of its own.
    expectContinueHeader: false,
    requestHandler: { httpAgent: agents.http, httpsAgent: agents.https },
    // Without a logger, the SDK writes a line to the console for each upload that fails.
    logger: { debug: ignore, info: ignore, warn: ignore, error: ignore },
  });
}
