import { FulfillmentBlock, MAX_BLOCKS } from '#libs/domain/fulfillment';
import {
  ChoiceField,
  CurrencyField,
  IntegerField,
  MinorUnitsField,
  ObjectListField,
  PatternField,
  TextField,
  TextListField,
} from '#libs/runtime/http';

const INTERVALS = ['daily', 'weekly', 'monthly', 'yearly'];
const ID = {
  pattern: /^[\w-]{1,64}$/,
  expected: '1 to 64 letters, digits, hyphens or underscores',
};

class Price {
  @MinorUnitsField()
  amount!: number;

  @CurrencyField({ description: "The price's currency.", example: 'USD' })
  currency!: string;
}

class PriceWithGoods extends Price {
  @ObjectListField({
    description:
      "What it delivers, in place of the service's `fulfillment`: one delivery for each block. Left out of an update, it is kept, and `[]` removes it. Discovery never shows it.",
    of: FulfillmentBlock,
    maxItems: MAX_BLOCKS,
    optional: true,
  })
  fulfillments?: FulfillmentBlock[];
}

class OneTimePrice extends PriceWithGoods {
  @PatternField({
    ...ID,
    description:
      'Stays the same across edits. Left out, the price keeps its id, or gets a new one.',
    optional: true,
  })
  id?: string;

  @TextField({ description: 'What the price buys.', max: 200, optional: true })
  label?: string;
}

class CumulativePrice extends Price {
  @TextField({ description: 'What `amount` is the price of.', max: 50, example: 'page' })
  unit!: string;

  @ChoiceField({ description: 'How often the use is added up.', of: INTERVALS })
  interval!: string;
}

class SubscriptionPlan extends PriceWithGoods {
  @PatternField({ ...ID, description: 'Your id for the plan.' })
  plan_id!: string;

  @TextField({ description: "The plan's name.", max: 200 })
  name!: string;

  @ChoiceField({ description: 'How often it is paid.', of: INTERVALS })
  interval!: string;

  @TextListField({ description: 'What it includes.', maxItems: 20, max: 200, default: [] })
  features: string[] = [];

  @IntegerField({
    description: 'Free days before the first payment is due.',
    min: 1,
    max: 365,
    optional: true,
  })
  trial_days?: number;
}

export class Pricing {
  @ObjectListField({ description: 'List prices.', of: OneTimePrice, maxItems: 20, optional: true })
  one_time?: OneTimePrice[];

  @ObjectListField({
    description: 'Prices by use. They are published, but the gateway does not meter or bill them.',
    of: CumulativePrice,
    maxItems: 20,
    optional: true,
  })
  cumulative?: CumulativePrice[];

  @ObjectListField({ description: 'Plans.', of: SubscriptionPlan, maxItems: 20, optional: true })
  subscription?: SubscriptionPlan[];
}
