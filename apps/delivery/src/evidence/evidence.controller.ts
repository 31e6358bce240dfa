import { Controller, Get, Param, Query, Res } from '@nestjs/common';
import { ApiExtraModels, ApiTags, getSchemaPath } from '@nestjs/swagger';
import { create as contentDisposition } from 'content-disposition';
import type { FastifyReply } from 'fastify';
import { Refusal, type Scope } from '#libs/kernel';
import { grants } from '#libs/permissions';
import { Caller, Operation, type Principal, sendPage, CurrentPrincipal } from '#libs/runtime/http';
import { EvidenceQuery, EvidenceView } from './evidence.dto.js';
import { Evidence } from './evidence.js';
import { evidencePage } from './page/evidence-page.js';
import { preferredFormat } from './preferred-format.js';

/** A bundle shows the payment and its refunds, which `deliveries:read` alone does not open. */
const FURTHER_PERMISSIONS = ['payment_intents:read', 'refunds:read'];

@ApiTags('Deliveries')
@ApiExtraModels(EvidenceView)
@Controller('v1/deliveries')
export class EvidenceController {
  constructor(private readonly evidence: Evidence) {}

  @Get(':id/evidence')
  @Operation({
    id: 'getDeliveryEvidence',
    summary: 'Get the signed evidence for a dispute, as JSON or as a printable page',
    description: `The key also needs \`${FURTHER_PERMISSIONS.join('` and `')}\`.`,
    access: 'merchant',
    resource: 'deliveries',
    returns: {
      content: {
        'application/json': { schema: { $ref: getSchemaPath(EvidenceView) } },
        'text/html': { schema: { type: 'string' } },
      },
    },
    errors: ['not_found'],
  })
  async get(
    @Caller() owner: Scope,
    @CurrentPrincipal() principal: Principal,
    @Param('id') id: string,
    @Query() query: EvidenceQuery,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    assertMayReadPayments(principal);
    const signed = await this.evidence.issue(owner, id);
    const format = query.format ?? preferredFormat(reply.request.headers.accept);
    const disposition = contentDisposition(`evidence-${id}.${format}`, { type: 'inline' });
    reply.header('Content-Disposition', disposition).header('Vary', 'Accept');
    if (format === 'html') sendPage(reply, evidencePage(signed));
    else reply.send(signed.document);
  }
}

function assertMayReadPayments({ permissions = [] }: Principal): void {
  const permission = FURTHER_PERMISSIONS.find((wanted) => !grants(permissions, wanted));
  if (!permission) return;
  const message = `Evidence shows the payment and its refunds, so this key also needs ${permission}.`;
  throw new Refusal('insufficient_permissions', message, { permission });
}
