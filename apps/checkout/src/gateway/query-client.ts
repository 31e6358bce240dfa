import { QueryClient } from '@tanstack/react-query';
import { ApiError } from '#libs/web';

declare module '@tanstack/react-query' {
  interface Register {
    defaultError: ApiError;
  }
}

const LONGEST_RETRY_MS = 15_000;

/** Reads wait out an outage. Writes fail at once, so that a button never hangs. */
export const queryClient = new QueryClient({
  defaultOptions: {
    queries: {
      retry: (_, error) => error instanceof ApiError && error.isTransient,
      retryDelay: (failures, { status }) =>
        status === 429 ? LONGEST_RETRY_MS : Math.min(1000 * 2 ** failures, LONGEST_RETRY_MS),
    },
    mutations: { networkMode: 'always' },
  },
});
