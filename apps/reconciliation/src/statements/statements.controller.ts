import { Controller, Get, Param, Query, Res } from '@nestjs/common';
import { ApiExtraModels, ApiTags } from '@nestjs/swagger';
import { create as contentDisposition } from 'content-disposition';
import type { FastifyReply } from 'fastify';
import { MerchantDirectory } from '#libs/domain/directory';
import type { Scope } from '#libs/kernel';
import {
  Caller,
  listOf,
  type ListView,
  Operation,
  pageOf,
  PageQuery,
  paginate,
} from '#libs/runtime/http';
import { LedgerIncomplete } from '../ledger/ledger.js';
import { jsonOrCsv } from '../reports/json-or-csv.js';
import {
  AllStatementsQuery,
  AllStatementsView,
  MerchantStatementQuery,
  MerchantStatementsQuery,
  type Mode,
  presentStatement,
  presentTotals,
  StatementQuery,
  StatementView,
} from './statement.dto.js';
import { statementsCsv } from './statements-csv.js';
import { Statements } from './statements.js';

const MONTH = 'The month is a UTC one, such as `2026-05`.';

@ApiTags('Reconciliation')
@ApiExtraModels(StatementView, AllStatementsView)
@Controller('v1')
export class StatementsController {
  constructor(
    private readonly statements: Statements,
    private readonly merchants: MerchantDirectory,
  ) {}

  @Get('reconciliation/statements')
  @Operation({
    id: 'listStatements',
    summary: 'List the monthly fee statements, newest first',
    access: 'merchant',
    resource: 'reconciliation',
    returns: listOf(StatementView),
  })
  async list(@Caller() owner: Scope, @Query() query: PageQuery): Promise<ListView<StatementView>> {
    return paginate(await this.statements.list(owner, query), query, presentStatement);
  }

  @Get('reconciliation/statements/:month')
  @Operation({
    id: 'getStatement',
    summary: "Read a month's fee statement",
    description: MONTH,
    access: 'merchant',
    resource: 'reconciliation',
    returns: jsonOrCsv(StatementView),
    errors: ['not_found'],
  })
  async get(
    @Caller() owner: Scope,
    @Param('month') month: string,
    @Query() { format }: StatementQuery,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<StatementView | string> {
    const statement = presentStatement(await this.statements.get(owner, month));
    if (format === 'json') return statement;
    return asCsv(reply, `statement_${owner.merchantId}_${month}`, owner.livemode, [statement]);
  }

  @Get('admin/merchants/:id/statements')
  @Operation({
    id: 'listMerchantStatements',
    summary: "List a merchant's monthly fee statements, newest first",
    access: 'admin',
    resource: 'money',
    returns: listOf(StatementView),
    errors: ['not_found'],
  })
  async listOfMerchant(
    @Param('id') id: string,
    @Query() query: MerchantStatementsQuery,
  ): Promise<ListView<StatementView>> {
    return this.list(await this.scopeOf(id, query.mode), query);
  }

  @Get('admin/merchants/:id/statements/:month')
  @Operation({
    id: 'getMerchantStatement',
    summary: "Read a merchant's fee statement for a month",
    description: `It is the one that the merchant reads. ${MONTH}`,
    access: 'admin',
    resource: 'money',
    returns: jsonOrCsv(StatementView),
    errors: ['not_found'],
  })
  async getOfMerchant(
    @Param('id') id: string,
    @Param('month') month: string,
    @Query() query: MerchantStatementQuery,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<StatementView | string> {
    return this.get(await this.scopeOf(id, query.mode), month, query, reply);
  }

  @Get('admin/statements/:month')
  @Operation({
    id: 'listMonthStatements',
    summary: "List every merchant's fee statement for a month, by name",
    description: `It leaves out merchants with nothing booked and nothing owed. ${MONTH}`,
    access: 'admin',
    resource: 'money',
    returns: jsonOrCsv(AllStatementsView),
    errors: ['not_found'],
  })
  async listOfMonth(
    @Param('month') month: string,
    @Query() query: AllStatementsQuery,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<AllStatementsView | string> {
    const livemode = query.mode === 'live';
    const { statements, missingIds } = await this.statements.ofAll(livemode, month);
    if (query.format === 'json') {
      const page = paginate(pageOf(statements, query), query, presentStatement);
      return { ...page, totals: presentTotals(statements), missing_merchant_ids: missingIds };
    }
    // A file has no place to say who is missing, and invoices are written from it.
    if (missingIds.length > 0) throw new LedgerIncomplete();
    return asCsv(reply, `statements_${month}`, livemode, statements.map(presentStatement));
  }

  private scopeOf(id: string, mode: Mode): Promise<Scope> {
    return this.merchants.scopeFor(id, mode === 'live');
  }
}

function asCsv(
  reply: FastifyReply,
  name: string,
  livemode: boolean,
  statements: StatementView[],
): string {
  void reply
    .type('text/csv; charset=utf-8')
    .header('Content-Disposition', contentDisposition(`${livemode ? '' : 'test_'}${name}.csv`));
  return statementsCsv(statements);
}
