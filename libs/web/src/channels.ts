import type { ChannelAppearance } from '#libs/web/wording';

/** `vite.config.ts` fills this in from the channels' definitions. */
declare const BUILT_IN_CHANNELS: Record<string, ChannelAppearance & { title: string }>;

export const CHANNELS = BUILT_IN_CHANNELS;

export const CHANNEL_NAMES = Object.fromEntries(
  Object.entries(CHANNELS).map(([channel, { title }]) => [channel, title]),
);
