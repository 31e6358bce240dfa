interface EncryptedDelivery {
  id: string;
  goods: { filename?: string };
  encryption?: { ephemeral_public_key?: string; salt?: string };
}

/** The seller chose the name, and no way of quoting it is safe in every shell. */
const PLAIN_NAME = /^[\p{L}\p{N}][\p{L}\p{M}\p{N}_.-]*$/u;

/** The command that opens the delivery's saved file. It holds no secret. */
export function decryptCommand({ id, goods, encryption = {} }: EncryptedDelivery): string {
  const { filename = id } = goods;
  const { ephemeral_public_key: ephemeralKey = '', salt } = encryption;
  const file = `${PLAIN_NAME.test(filename) ? filename : 'FILE'}.enc`;
  const salted = salt ? ` --salt ${salt} --delivery ${id}` : '';
  return `itpay decrypt ${file} --key itpay.key --ephemeral-key ${ephemeralKey}${salted}`;
}
