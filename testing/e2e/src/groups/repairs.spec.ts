import { GROUPS } from './groups.js';
import { runGroup } from './run-group.js';

runGroup(GROUPS.repairs);
