import { QueryClient, QueryClientProvider } from '@tanstack/react-query';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { Router } from 'wouter';
import { ApiError, ROOT } from '#libs/web';
import { App } from './shell/app.js';
import './styles/base.css';
import './styles/shell.css';
import './styles/controls.css';
import './styles/content.css';

const queries = new QueryClient({
  defaultOptions: {
    queries: {
      retry: (failures, error) => failures < 1 && error instanceof ApiError && error.isTransient,
      networkMode: 'always',
    },
    mutations: { networkMode: 'always' },
  },
});

createRoot(document.getElementById('root') ?? document.body).render(
  <StrictMode>
    <QueryClientProvider client={queries}>
      <Router base={`${ROOT}/dashboard`}>
        <App />
      </Router>
    </QueryClientProvider>
  </StrictMode>,
);
