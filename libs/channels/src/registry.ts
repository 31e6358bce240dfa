import { ALIPAY } from './alipay/index.js';
import type { BillLayout } from './bills/layout.js';
import type { ChannelDefinition } from './definition.js';
import { PROMPTPAY } from './promptpay/index.js';
import { WECHAT } from './wechat/index.js';

const DEFINITIONS: Record<string, ChannelDefinition> = {
  alipay: ALIPAY,
  wechat: WECHAT,
  promptpay: PROMPTPAY,
};

/** The payment channels that a manifest may accept. */
export const CHANNELS = Object.keys(DEFINITIONS);

export function definitionOf(channel: string): ChannelDefinition {
  const definition = CHANNELS.includes(channel) ? DEFINITIONS[channel] : undefined;
  if (!definition) throw new Error(`There is no channel ${channel}`);
  return definition;
}

export function layoutOf(channel: string): BillLayout {
  return definitionOf(channel).billLayout;
}
