import { PROBLEM_KINDS, type ProblemKind, REMEDIES, type Remedy } from '#libs/contracts';
import { ChoiceField, PageQuery, PatternField } from '#libs/runtime/http';

function MerchantIdField(description: string): PropertyDecorator {
  const expected = "a merchant's id, which starts with m_";
  return PatternField({ description, optional: true, pattern: /^m_[0-9A-Z]{26}$/, expected });
}

function ModeField(): PropertyDecorator {
  const description = 'By default both. A problem of no mode counts as live.';
  return ChoiceField({ description, optional: true, of: ['live', 'test'] });
}

export class ProblemQuery extends PageQuery {
  @ChoiceField({ description: 'Only problems of this kind.', optional: true, of: PROBLEM_KINDS })
  kind?: ProblemKind;

  @MerchantIdField("Only this merchant's problems.")
  merchant_id?: string;

  @ModeField()
  mode?: string;
}

export class RepairRequest {
  @ChoiceField({ description: 'The kind of the problem, or problems.', of: PROBLEM_KINDS })
  kind!: ProblemKind;

  @ChoiceField({ description: "One of the problem's `remedies`.", of: REMEDIES })
  remedy!: Remedy;

  @PatternField({
    description: 'One problem. Give this or `merchant_id`.',
    optional: true,
    pattern: /^[\w.:-]{1,200}$/,
    expected: "a problem's id, as the list gives it",
  })
  id?: string;

  @MerchantIdField("All of this merchant's problems of that kind.")
  merchant_id?: string;

  @ModeField()
  mode?: string;
}
