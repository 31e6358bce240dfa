import type { EventOf, EventType } from '#libs/contracts';
import type { ActivityDetailsView } from '../details.dto.js';

/** What a rule takes from its event. Never a secret, nor what a buyer or a note about one says. */
export interface Facts {
  /** By default, the last part of the stream's id. */
  objectId?: string;
  details?: ActivityDetailsView;
}

export interface Rule<Action extends string = string, Event = never> {
  /** `<kind of object>.<what was done>`. */
  action: Action;
  /** False if the event is not this action. */
  factsOf: (event: Event) => Facts | false;
  /** Programs do it for each sale, so it is listed only if a person did it. */
  isTrade?: true;
  /** Release 0.1.0 recorded it as anonymous, and only the first owner could do it. */
  isSignIn?: true;
}

/** The first rule that matches counts. */
export type Rules = {
  [Type in EventType]: Rule<string, EventOf<Type>> | Rule<string, EventOf<Type>>[];
};

export function listed<Action extends string, Event>(
  action: Action,
  factsOf: Rule<Action, Event>['factsOf'] = () => ({}),
): Rule<Action, Event> {
  return { action, factsOf };
}

export function trade<Action extends string, Event>(
  action: Action,
  factsOf?: Rule<Action, Event>['factsOf'],
): Rule<Action, Event> {
  return { ...listed(action, factsOf), isTrade: true };
}

export function signIn<Action extends string, Event>(
  action: Action,
  factsOf?: Rule<Action, Event>['factsOf'],
): Rule<Action, Event> {
  return { ...listed(action, factsOf), isSignIn: true };
}

export function amountOf({ amount, currency }: { amount: number; currency: string }): Facts {
  return { details: { amount: { value: amount, currency } } };
}
