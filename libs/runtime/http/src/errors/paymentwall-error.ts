import { ApiProperty } from '@nestjs/swagger';
import { ERROR_STATUS, type Refusal } from '#libs/kernel';

/** Paymentwall's code for wrong parameters, which it also gives for another merchant's payment. */
const WRONG_PARAMETERS = 2;

/** It has no `success`, not even a false one: the PHP sample asks only whether that is set. */
export class PaymentwallErrorView {
  @ApiProperty({ description: 'For people; the wording may change.' })
  error!: string;

  @ApiProperty({ type: 'integer', description: '2 for a 400 or 404, and else the HTTP status.' })
  error_code!: number;

  @ApiProperty({ type: [String], description: 'One sentence for each problem.' })
  notices!: string[];

  @ApiProperty({ description: "The gateway's own code. Stable; branch on this." })
  code!: string;

  @ApiProperty({ description: "Finds this request in the gateway's log." })
  request_id!: string;
}

/** A refusal with several problems lists them in `details.problems`. */
export function paymentwallErrorBody(
  { code, message, details }: Refusal,
  requestId: string,
): PaymentwallErrorView {
  const status = ERROR_STATUS[code];
  return {
    error: message,
    error_code: status === 400 || status === 404 ? WRONG_PARAMETERS : status,
    notices: (details?.problems as string[] | undefined) ?? [message],
    code,
    request_id: requestId,
  };
}
