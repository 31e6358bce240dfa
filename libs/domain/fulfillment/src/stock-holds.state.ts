export { STOCK_HOLDS_FOLD as HOLDS, type Holds, NO_HOLDS, unitsPromised } from '#libs/contracts';
