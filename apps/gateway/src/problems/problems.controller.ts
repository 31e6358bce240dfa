import { Body, Controller, Get, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Operation, paginateAsync } from '#libs/runtime/http';
import { ProblemQuery, RepairRequest } from './problem-requests.dto.js';
import { ProblemListView, ProblemSummaryView, RepairView } from './problem.dto.js';
import { presentRepair, ProblemPresenter } from './problem.presenter.js';
import { Problems } from './problems.js';
import { MAX_PROBLEMS_PER_REPAIR, RepairRequests } from './repair-requests.js';

const REPAIRS = { access: 'admin', resource: 'repairs' } as const;

@ApiTags('Operations')
@Controller('v1/admin/problems')
export class ProblemsController {
  constructor(
    private readonly problems: Problems,
    private readonly repairs: RepairRequests,
    private readonly presenter: ProblemPresenter,
  ) {}

  @Get()
  @Operation({
    ...REPAIRS,
    id: 'listProblems',
    summary: 'List what is stuck, and whose it is',
    description: 'Live mode comes first, then the most pressing kind, then the newest.',
    returns: ProblemListView,
  })
  async list(@Query() query: ProblemQuery): Promise<ProblemListView> {
    const search = { kind: query.kind, merchantId: query.merchant_id, livemode: modeIn(query) };
    const page = await this.problems.page(search, query);
    const list = await paginateAsync(page, query, (problem) => this.presenter.present(problem));
    return { ...list, unavailable: page.gaps };
  }

  @Get('summary')
  @Operation({
    ...REPAIRS,
    id: 'summarizeProblems',
    summary: 'Count what is stuck, by kind and by merchant',
    description: 'A merchant with no problem is left out.',
    returns: ProblemSummaryView,
  })
  async summary(): Promise<ProblemSummaryView> {
    const { tallies, gaps } = await this.problems.tallies();
    return this.presenter.presentSummary(tallies, gaps);
  }

  @Post('repair')
  @Operation({
    ...REPAIRS,
    id: 'repairProblems',
    summary: "Retry, dismiss or hand over a problem, or all of a merchant's of one kind",
    description: `Takes up to ${MAX_PROBLEMS_PER_REPAIR}, oldest first. A problem leaves the list once a retry has mended it. The request is safe to repeat.`,
    body: 'json',
    returns: RepairView,
    errors: ['not_found', 'invalid_state'],
  })
  async repair(@Body() request: RepairRequest): Promise<RepairView> {
    const { kind, remedy, id, merchant_id: merchantId } = request;
    const order = { kind, remedy, id, merchantId, livemode: modeIn(request) };
    return presentRepair(await this.repairs.request(order));
  }
}

function modeIn({ mode }: { mode?: string }): boolean | undefined {
  return mode ? mode === 'live' : undefined;
}
