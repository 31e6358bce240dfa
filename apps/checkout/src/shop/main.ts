// The gateway writes the whole shop page. This only shares the choice of language with the checkout.
import { readStored, store } from '../ui/storage.js';
import './shop.css';

const isInAddress = new URLSearchParams(location.search).has('lang');
const chosen = readStored('language');

for (const link of document.querySelectorAll<HTMLAnchorElement>('a[data-language]')) {
  const { language } = link.dataset;
  link.addEventListener('click', () => store('language', language));
  if (!isInAddress && language === chosen && !link.ariaCurrent) location.replace(link.href);
}
