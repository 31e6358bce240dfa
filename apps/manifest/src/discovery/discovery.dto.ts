import { IsIn, IsString, MaxLength } from 'class-validator';
import { CHANNELS } from '#libs/channels';
import { field, onText, PageQuery } from '#libs/runtime/http';

/** A search form sends its empty boxes too, so an empty value is no filter. */
function SearchField(description: string, max: number): PropertyDecorator {
  return field(
    { description, optional: true },
    {
      expected: `a string of up to ${max} characters`,
      normalize: onText((text) => text.trim()),
      schema: { type: String, maxLength: max },
      validators: [IsString(), MaxLength(max)],
    },
  );
}

export class DiscoveryQuery extends PageQuery {
  @SearchField('Words that must all be in the name, tags or description.', 200)
  q?: string;

  @field(
    { description: 'A wallet that it accepts.', optional: true },
    {
      expected: `one of ${CHANNELS.join(', ')}`,
      schema: { type: String, enum: CHANNELS },
      validators: [IsIn([...CHANNELS, ''])],
    },
  )
  channel?: string;

  @SearchField('One of its tags, in any case.', 50)
  tag?: string;
}
