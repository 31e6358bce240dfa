// Tests, and all that they start, give way to the shared servers. With a small share of a core, moto
// is silent for so long while it joins a large upload that every cluster takes it for an outage.
import { constants, getPriority, setPriority } from 'node:os';

setPriority(Math.max(getPriority(), constants.priority.PRIORITY_BELOW_NORMAL));
