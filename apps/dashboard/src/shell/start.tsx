import { QueryClientProvider } from '@tanstack/react-query';
import { type ReactNode, StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { Router } from 'wouter';
import { ROOT } from '#libs/web';
import { newCache } from '../api/cache.js';
import { LANGUAGE } from '../ui/language.js';
import '../styles/base.css';
import '../styles/shell.css';
import '../styles/controls.css';
import '../styles/content.css';

export function start(path: string, app: ReactNode): void {
  document.documentElement.lang = LANGUAGE;
  createRoot(document.getElementById('root') ?? document.body).render(
    <StrictMode>
      <QueryClientProvider client={newCache()}>
        <Router base={`${ROOT}${path}`}>{app}</Router>
      </QueryClientProvider>
    </StrictMode>,
  );
}
