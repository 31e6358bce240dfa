import { isBlobKey } from '#libs/adapters/common';
import { OperatorError } from '#libs/kernel';

const PARAMETERS = ['endpoint', 'region'];

export interface S3Location {
  bucket: string;
  /** Empty, or ends with a slash. */
  prefix: string;
  endpoint?: string;
  region?: string;
}

export function parseS3Url(text: string): S3Location {
  const url = URL.parse(text);
  if (url?.protocol !== 's3:') throw malformed('is not an s3:// URL');
  if (url.username || url.password) {
    throw malformed('takes no credentials: set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY');
  }
  if (!/^\w[\w.-]+\w$/.test(url.host) || url.hash) throw malformed('does not name a bucket');

  const names = [...url.searchParams.keys()];
  if (names.some((name, at) => !PARAMETERS.includes(name) || names.indexOf(name) < at)) {
    throw malformed('has an unknown or repeated parameter');
  }
  const endpoint = url.searchParams.get('endpoint') ?? undefined;
  if (endpoint !== undefined && !isEndpoint(endpoint)) {
    throw malformed('needs a plain http:// or https:// URL as its endpoint');
  }
  const region = url.searchParams.get('region') ?? undefined;
  if (region !== undefined && !/^[a-z\d][a-z\d-]*$/i.test(region)) {
    throw malformed('has a malformed region');
  }

  const folder = url.pathname.replace(/^\/|\/$/g, '');
  if (folder && !isBlobKey(folder)) {
    throw malformed('allows only letters, digits, "_", "-", "." and "/" in its prefix');
  }
  return { bucket: url.host, prefix: folder && `${folder}/`, endpoint, region };
}

function isEndpoint(text: string): boolean {
  const url = URL.parse(text);
  if (!url || !['http:', 'https:'].includes(url.protocol)) return false;
  return !url.username && !url.password && !url.search && !url.hash;
}

/** Quotes nothing, since someone may have put a secret where it does not belong. */
function malformed(fault: string): OperatorError {
  return new OperatorError(
    `ITPAY_BLOB_URL ${fault}. Its form is s3://bucket[/prefix][?endpoint=http://host:port&region=name].`,
  );
}
