import { TextField } from '#libs/runtime/http';

export class ChangeStatusRequest {
  @TextField({
    description: 'The merchant sees it, and buyers do not.',
    max: 500,
    optional: true,
    example: 'The fees for March are overdue.',
  })
  reason?: string;
}
