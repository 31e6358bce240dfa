import { type ReactNode, useState } from 'react';
import { grants } from '#libs/permissions';
import { useCaller } from '../api/hooks.js';
import { Check, FieldGroup, Select } from '../ui/fields.js';
import { WORDS } from './wording.js';

interface Props {
  label: string;
  hint?: string;
  /** The name of the controls, and of the API's field. */
  name: string;
  /** Labels, by resource. */
  resources: Record<string, string>;
  /** Labels the choice of all, for a caller who holds only some. */
  everyHeld: string;
  startsWithAll?: boolean;
}

/** Offers what the caller holds, since nobody can give away more. */
export function PermissionFields(props: Props): ReactNode {
  const { label, hint, name, resources, everyHeld, startsWithAll = false } = props;
  const { permissions } = useCaller();
  const [hasAll, setHasAll] = useState(startsWithAll);
  return (
    <FieldGroup label={label} hint={hint} field={name}>
      <Check
        label={permissions.includes('*') ? WORDS.every : everyHeld}
        name={name}
        value={permissions.join()}
        checked={hasAll}
        onChange={({ target }) => setHasAll(target.checked)}
      />
      {!hasAll && (
        <div className="row fields">
          {Object.entries(resources)
            .filter(([resource]) => grants(permissions, `${resource}:read`))
            .map(([resource, text]) => (
              <Select
                key={resource}
                label={text}
                name={name}
                options={{
                  '': WORDS.noAccess,
                  [`${resource}:read`]: WORDS.read,
                  ...(grants(permissions, `${resource}:write`) && {
                    [`${resource}:write`]: WORDS.write,
                  }),
                }}
              />
            ))}
        </div>
      )}
    </FieldGroup>
  );
}
