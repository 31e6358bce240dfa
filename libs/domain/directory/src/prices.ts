export {
  listedOneTimePrices,
  listedPlans,
  type ListedPrice,
  listedPrices,
  type Plan,
} from '#libs/contracts';
