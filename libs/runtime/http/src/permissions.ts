export { ALL_PERMISSIONS, grants, type Resource } from '#libs/contracts';
