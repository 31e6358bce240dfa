import { invalidField } from '#libs/kernel';
import { EmailField, TextField } from '#libs/runtime/http';
import { normalName } from './buyer-name.js';

/** Names one buyer. It is a body, so that the address stays out of URLs. */
export class BuyerRequest {
  @EmailField({
    description: "The buyer's address, in any case.",
    example: 'buyer@example.com',
    optional: true,
  })
  email?: string;

  @TextField({
    description:
      'In place of `email`, for sales that have no address: their `payer.human_id`, or if they have none their `payer.agent_id`. An address may be sent here too.',
    max: 255,
    optional: true,
  })
  payer_id?: string;
}

export function nameIn({ email, payer_id }: BuyerRequest): string {
  const name = email ?? payer_id;
  if (name === undefined) throw invalidField('email', 'is required, unless payer_id is given');
  if (email && payer_id) throw invalidField('payer_id', 'cannot be sent together with email');
  return normalName(name);
}
