import { ApiProperty } from '@nestjs/swagger';
import {
  DateTimeField,
  PageQuery,
  PatternField,
  TextField,
  TimeProperty,
} from '#libs/runtime/http';
import { ACTOR_TYPES, type ActorType } from './actor.js';
import { ActivityDetailsView } from './details.dto.js';
import { ACTIONS } from './rules/index.js';

const NULLABLE = { type: String, nullable: true } as const;

export class ActivityQuery extends PageQuery {
  @PatternField({
    description: "Only what this one did: an entry's `actor.id`.",
    optional: true,
    pattern: /^(admin|command|(mem|k|tok|op)_[0-9A-Za-z]{1,64})$/,
    expected: 'the id of a member, key, token or operator, or "admin" or "command"',
  })
  actor_id?: string;

  @TextField({
    description: "Only what was done to this: an entry's `object.id`.",
    optional: true,
    max: 255,
  })
  object_id?: string;

  @DateTimeField({ description: 'Only entries from this moment on.', optional: true })
  since?: number;

  @DateTimeField({ description: 'Only entries before this moment.', optional: true })
  until?: number;
}

export class AdminActivityQuery extends ActivityQuery {
  @PatternField({
    description: "Only this merchant's, in both modes.",
    optional: true,
    pattern: /^m_[0-9A-Z]{26}$/,
    expected: "a merchant's id",
  })
  merchant_id?: string;
}

export class ActivityActorView {
  @ApiProperty({
    enum: ACTOR_TYPES,
    description:
      "`admin` is the admin token, `token` a named one, `operator` a person signed in by OpenID Connect, and `command` an `itpay` command on the gateway's own machine.",
  })
  type!: ActorType;

  @ApiProperty()
  id!: string;

  @ApiProperty({
    ...NULLABLE,
    description: "A person's name or else address, a key's label, or a token's name.",
  })
  name!: string | null;

  @ApiProperty({
    ...NULLABLE,
    description: "A member's address, which unlike the name they cannot choose freely.",
  })
  email!: string | null;
}

export class ActivityObjectView {
  @ApiProperty({ description: 'The first half of the action.' })
  type!: string;

  @ApiProperty({ ...NULLABLE, description: 'Null if there is only one, and for a buyer.' })
  id!: string | null;

  @ApiProperty({ ...NULLABLE, description: 'Its present name, if it has one.' })
  name!: string | null;
}

export class ActivityView {
  @ApiProperty()
  id!: string;

  @ApiProperty({ enum: ACTIONS, description: 'Later releases add actions.' })
  action!: string;

  @ApiProperty({ type: ActivityActorView })
  actor!: ActivityActorView;

  @ApiProperty({ type: ActivityObjectView })
  object!: ActivityObjectView;

  @ApiProperty({ type: ActivityDetailsView })
  details!: ActivityDetailsView;

  @ApiProperty({ ...NULLABLE, description: 'Null if it concerns the installation.' })
  merchant_id!: string | null;

  @ApiProperty({ type: Boolean, nullable: true, description: 'Null if it concerns both modes.' })
  livemode!: boolean | null;

  @ApiProperty({ ...NULLABLE, description: 'Null for a command.' })
  request_id!: string | null;

  @TimeProperty('To the millisecond.')
  created_at!: string;
}
