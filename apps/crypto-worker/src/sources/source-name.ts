import { unescape } from 'node:querystring';
import { decodeExtended, parse } from 'content-disposition';
import { filenameInUrl, safeFilename } from '#libs/kernel';

const SCRIPT = /\.(php|aspx?|ashx|jsp|cgi|do|action)$/i;

/** The name that a source's answer gives the goods, if it is better than the one in `askedUrl`. */
export function nameAtSource(
  disposition: string | undefined,
  askedUrl: string,
  answeringUrl: string,
): string | undefined {
  return nameInHeader(disposition ?? '') ?? nameAfterRedirect(askedUrl, answeringUrl);
}

function nameInHeader(disposition: string): string | undefined {
  // Headers are read as Latin-1. Servers put UTF-8 in `filename`, as it is or percent-encoded.
  const text = Buffer.from(disposition, 'latin1').toString();
  // Some leave out the `attachment`.
  const { parameters } = parse(`attachment; ${text}`, { extended: false });
  const { 'filename*': extended = '', filename = '' } = parameters;
  return safeFilename(decodeExtended(extended) ?? '') ?? safeFilename(unescape(filename));
}

/** A file's own name beats its name on a CDN, but a script's name is not the file's. */
function nameAfterRedirect(askedUrl: string, answeringUrl: string): string | undefined {
  const [asked, answering] = [askedUrl, answeringUrl]
    .map(filenameInUrl)
    .map((name) => (name === undefined || SCRIPT.test(name) ? undefined : name));
  return asked === undefined ? answering : undefined;
}
