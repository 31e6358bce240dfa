import { applyDecorators, Catch, type RpcExceptionFilter, UseFilters } from '@nestjs/common';
import { EventPattern } from '@nestjs/microservices';
import { type Observable, throwError } from 'rxjs';
import type { EventType } from '#libs/contracts';

/** Where the event being handled is stored. Handlers get it through `@Ctx()`. */
export interface EventSource {
  stream: string;
  revision: number;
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
  const patterns = types.map((type) => eventPattern(consumer, type));
  return applyDecorators(EventPattern(patterns, { consumer }), UseFilters(new KeepCause()));
}
