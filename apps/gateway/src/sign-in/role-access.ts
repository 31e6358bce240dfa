import { Refusal } from '#libs/kernel';
import { grants, type Role, ROLE_PERMISSIONS, ROLES } from '#libs/permissions';

/** The refusal names the roles that may, so that the member knows whom to ask. */
export function assertRoleMay(role: Role, permission: string, only: readonly Role[] = ROLES): void {
  const roles = only.filter((one) => grants(ROLE_PERMISSIONS[one], permission));
  if (roles.includes(role)) return;
  const message = `The ${role} role may not do this. Ask a member who has the role ${roles.join(' or ')}.`;
  throw new Refusal('insufficient_permissions', message, { permission, role, roles });
}
