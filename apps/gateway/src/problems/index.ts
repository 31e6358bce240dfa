import { HandOverMail } from './hand-over-mail.js';
import { OwnRemedies } from './own-remedies.js';
import { ProblemPresenter } from './problem.presenter.js';
import { Problems } from './problems.js';
import { RepairRequests } from './repair-requests.js';
import { ProblemSources } from './sources/problem-sources.js';

export { ProblemsController } from './problems.controller.js';

export const PROBLEM_PROVIDERS = [
  HandOverMail,
  OwnRemedies,
  ProblemPresenter,
  Problems,
  ProblemSources,
  RepairRequests,
];
