import { applyDecorators, Catch, type RpcExceptionFilter, UseFilters } from '@nestjs/common';
import { EventPattern } from '@nestjs/microservices';
import { type Observable, throwError } from 'rxjs';
import type { EventType, FieldsOf } from '#libs/contracts';

/** Where the event being handled is stored. Handlers get it through `@Ctx()`. */
export interface EventSource {
  stream: string;
  revision: number;
}

/** What a handler has as its `extras`. */
export interface Subscription {
  consumer: string;
  field?: string;
}

/** Nest would hide the cause, and the transport needs it to choose between waiting and parking. */
@Catch()
class KeepCause implements RpcExceptionFilter<unknown> {
  catch(error: unknown): Observable<never> {
    return throwError(() => error);
  }
}

export function eventPattern(consumer: string, eventType: string): string {
  return `${consumer}/${eventType}`;
}

/** Handles events of these types for a service. It may see one twice, so it must be idempotent. */
export function OnEvent(consumer: string, ...types: EventType[]): MethodDecorator {
  return subscribed({ consumer }, types);
}

/** As `OnEvent`, but only for events that have that field. The others are not even decoded. */
export function OnEventWith<Type extends EventType>(
  consumer: string,
  type: Type,
  field: keyof FieldsOf<Type> & string,
): MethodDecorator {
  return subscribed({ consumer, field }, [type]);
}

function subscribed(subscription: Subscription, types: EventType[]): MethodDecorator {
  return applyDecorators(
    EventPattern(
      types.map((type) => eventPattern(subscription.consumer, type)),
      { ...subscription },
    ),
    UseFilters(new KeepCause()),
  );
}
