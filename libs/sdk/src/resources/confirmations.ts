import type { paths } from '#libs/sdk/api-types';
import type { CreateOptions } from '../options.js';
import type { Schemas } from '../types.js';
import { Resource } from './routes.js';

type Form = paths['/api/delivery']['post']['requestBody']['content']['multipart/form-data'];

/** The form's fields, such as `shipping_address[email]`. Attachments are `File` objects. */
export type DeliveryReport = Omit<Form, `attachments${string}`> & { attachments?: Blob[] };

/** Your own reports of how a delivery is going, in Paymentwall's format. */
export class Confirmations extends Resource {
  /** By the payment's id. */
  readonly list = this.routes.list('/v1/payment-intents/{id}/confirmations');
  /** By the ids of the payment and of the attachment. */
  readonly attachment = this.routes.bareFile(
    '/v1/payment-intents/{id}/attachments/{attachment_id}',
  );

  async report(
    { attachments = [], ...fields }: DeliveryReport,
    options?: CreateOptions,
  ): Promise<Schemas['ReportAcceptedView']> {
    const form = new FormData();
    for (const [name, value] of Object.entries<string | number | boolean | undefined>(fields)) {
      if (value !== undefined) form.set(name, String(value));
    }
    attachments.forEach((file, index) => form.set(`attachments[${index}]`, file));
    const encoded = new Response(form);
    const bytes = new Uint8Array(await encoded.arrayBuffer());
    const type = encoded.headers.get('content-type') ?? '';
    const payload = { type, size: bytes.length, open: () => bytes };
    const call = { method: 'POST', path: '/api/delivery', repeat: 'keyed', payload } as const;
    return (await this.routes.transport.call(call, options)) as Schemas['ReportAcceptedView'];
  }
}
