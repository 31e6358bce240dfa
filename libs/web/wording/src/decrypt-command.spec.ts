import { expect, it } from 'vitest';
import { decryptCommand } from './decrypt-command.js';

it.each(['a b.pdf', '$(date).pdf', 'a;b', "it's", '--overwrite', '../a', 'a\nb'])(
  'keeps the name %j out of a command that the buyer will paste',
  (filename) => {
    const delivery = {
      id: 'del_1',
      goods: { filename },
      encryption: { ephemeral_public_key: 'E' },
    };
    expect(decryptCommand(delivery)).toBe(
      'itpay decrypt FILE.enc --key itpay.key --ephemeral-key E',
    );
  },
);
