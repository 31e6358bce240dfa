export { demandsOf, STOCK_FOLD as STOCK, type Stock, stockId } from '#libs/contracts';
