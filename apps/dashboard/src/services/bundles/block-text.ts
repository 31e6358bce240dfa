import { listText } from '../../ui/formats.js';
import type { Block } from './service-goods.js';
import { WORDS } from './wording.js';

/** What the buyer gets, in a few words. */
export function blockText(block: Block): string {
  const { type, name, goods, items } = block;
  if (type === 'keys') return WORDS.keysText(name, block.quantity ?? 1);
  if (type === 'license') return WORDS.licenseText(name, block.max_activations, block.valid_days);
  if (items) return listText(items.map((item) => item.name));
  return goods?.filename ?? goods?.type ?? '';
}
