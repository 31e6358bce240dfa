import { useSyncExternalStore } from 'react';

const TICK_MS = 250;

function watchTime(onTick: () => void): () => void {
  const timer = setInterval(onTick, TICK_MS);
  return () => clearInterval(timer);
}

/** `deadline` is on the `performance.now()` scale. */
export function useSecondsLeft(deadline: number): number {
  return useSyncExternalStore(watchTime, () =>
    Math.max(0, Math.ceil((deadline - performance.now()) / 1000)),
  );
}

/** Such as 14:59, or 1:00:00. */
export function formatCountdown(seconds: number): string {
  const [hours, minutes] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60];
  const two = (value: number): string => String(value).padStart(2, '0');
  return `${hours > 0 ? `${hours}:${two(minutes)}` : minutes}:${two(seconds % 60)}`;
}
