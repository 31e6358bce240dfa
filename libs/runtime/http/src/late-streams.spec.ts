import { RouterExecutionContext } from '@nestjs/core/router/router-execution-context.js';
import { expect, it } from 'vitest';
import { stopWatchingForLateStreams } from './late-streams.js';

it('replaces a method that this release of Nest still calls', () => {
  const { prototype } = RouterExecutionContext;
  const names = Object.getOwnPropertyNames(prototype);
  stopWatchingForLateStreams();

  expect(Object.getOwnPropertyNames(prototype)).toEqual(names);
  expect(String(prototype.createHandleResponseFn)).toContain('this.settleHandlerStreams(');
});
