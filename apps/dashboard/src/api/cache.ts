import { QueryClient } from '@tanstack/react-query';
import { ApiError } from '#libs/web';

export function newCache(): QueryClient {
  return new QueryClient({
    defaultOptions: {
      queries: {
        retry: (failures, error) => failures < 1 && error instanceof ApiError && error.isTransient,
        networkMode: 'always',
      },
      mutations: { networkMode: 'always' },
    },
  });
}
