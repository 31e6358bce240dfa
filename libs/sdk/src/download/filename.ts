import { parse } from 'content-disposition';
import { safeFilename } from '#libs/kernel';

export function offeredName(contentDisposition: string | undefined): string {
  return parse(contentDisposition ?? '').parameters.filename ?? '';
}

export function safeName(offered: string, fallback: string): string {
  return safeFilename(offered) ?? fallback;
}
