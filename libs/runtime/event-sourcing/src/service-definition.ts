import type { Type } from '@nestjs/common';
import type { EventIndex } from './projections/event-index.js';
import type { AnyProjection } from './projections/projection.js';

/** What a service shows to the command that composes it. */
export interface ServiceDefinition {
  module: Type;
  /** The service's read models. The command runs, rebuilds and verifies what is listed here. */
  projections: AnyProjection[];
  /** Run and rebuilt as the projections are. They have no documents to verify. */
  eventIndexes?: EventIndex[];
  /** Read models of an earlier release that are gone. What they stored is dropped. */
  removedProjections?: string[];
  /** For `audit replay`: the folds of the service's categories that have no projection. */
  folds?: AnyProjection['fold'][];
}
