export type ShopWording = typeof ENGLISH;

export const ENGLISH = {
  about: (seller: string): string => `See what ${seller} sells.`,
  testShop: 'This is a test shop. No real money is paid here.',
  onSale: 'On sale',
  from: (price: string): string => `From ${price}`,
  pages: 'Pages',
  pageOf: (page: number, pages: number): string => `Page ${page} of ${pages}`,
  previous: 'Previous',
  next: 'Next',
  empty: { title: 'Nothing is on sale yet', text: 'Come back later to see what is new.' },
  busy: {
    title: 'The shop will be back in a moment',
    text: 'This page tries again by itself. What you have bought is not affected.',
  },
  notFound: {
    title: 'There is no shop at this address',
    text: 'Check that you have the whole link, or ask the seller for a new one.',
  },
};
