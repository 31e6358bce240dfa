import { applyDecorators } from '@nestjs/common';
import { ApiQuery } from '@nestjs/swagger';
import { Refusal } from '#libs/kernel';

const DEVICE = /^[\w-]{16,64}$/;

export interface DownloadOptions {
  again: boolean;
  device?: string;
}

/** Describes what a client may add to a link. */
export function DownloadQuery(): MethodDecorator {
  return applyDecorators(
    ApiQuery({
      name: 'again',
      required: false,
      schema: { type: 'string', enum: ['1'] },
      description:
        "The client's earlier request may have failed. It gets the whole file beside that request, or after it until `download.again_until`.",
    }),
    ApiQuery({
      name: 'device',
      required: false,
      schema: { type: 'string', pattern: DEVICE.source },
      description: 'A random id that names the client, in place of its address and user agent.',
    }),
  );
}

/** Other parameters are ignored, since mail and chat programs add their own to a link. */
export function downloadOptionsIn({ again, device }: Record<string, unknown>): DownloadOptions {
  if (again !== undefined && again !== '1') throw mustBe('again', '1, or be left out');
  if (device !== undefined && !(typeof device === 'string' && DEVICE.test(device))) {
    throw mustBe('device', '16 to 64 letters, digits, hyphens or underscores');
  }
  return { again: again === '1', device };
}

function mustBe(field: string, expected: string): Refusal {
  return new Refusal('invalid_request', `${field} must be ${expected}.`, { field });
}
