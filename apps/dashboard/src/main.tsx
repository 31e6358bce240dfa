import { QueryClientProvider } from '@tanstack/react-query';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { Router } from 'wouter';
import { ROOT } from '#libs/web';
import { newCache } from './api/cache.js';
import { App } from './shell/app.js';
import { LANGUAGE } from './ui/language.js';
import './styles/base.css';
import './styles/shell.css';
import './styles/controls.css';
import './styles/content.css';

document.documentElement.lang = LANGUAGE;

createRoot(document.getElementById('root') ?? document.body).render(
  <StrictMode>
    <QueryClientProvider client={newCache()}>
      <Router base={`${ROOT}/dashboard`}>
        <App />
      </Router>
    </QueryClientProvider>
  </StrictMode>,
);
