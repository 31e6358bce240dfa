const MAX_NAME_BYTES = 255;
const EXTENSION = /(?<=.)\.[^.]{0,15}$/;
/** Control characters, those that reverse the text around them, and those that Windows refuses. */
const UNSAFE = /[\p{Cc}\p{Bidi_Control}<>:"|?*\uFFFD]/gu;
const WINDOWS_DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;

/**
 * A name that another chose may not leave the folder, hide, or pass for an option. Undefined if
 * nothing is left of it.
 */
export function safeFilename(offered: string): string | undefined {
  const name = (offered.split(/[/\\]/).at(-1) ?? '')
    .replace(UNSAFE, '_')
    .replace(/^[\s.-]+|(?<![\s.])[\s.]+$/g, '');
  if (name === '') return undefined;
  return shortened(WINDOWS_DEVICE.test(name) ? `_${name}` : name);
}

/** Only a last segment with an extension: any other may be a token, which the buyer must not see. */
export function filenameInUrl(url: string): string | undefined {
  try {
    const name = decodeURIComponent(new URL(url).pathname.split('/').at(-1) ?? '');
    return /.\.[a-z0-9]{1,8}$/i.test(name) ? safeFilename(name) : undefined;
  } catch {
    return undefined;
  }
}

function shortened(name: string): string {
  const encoder = new TextEncoder();
  const extension = EXTENSION.exec(name)?.[0] ?? '';
  const room = new Uint8Array(MAX_NAME_BYTES - encoder.encode(extension).length);
  const stem = name.slice(0, name.length - extension.length);
  // It stops at a whole character.
  return stem.slice(0, encoder.encodeInto(stem, room).read) + extension;
}
