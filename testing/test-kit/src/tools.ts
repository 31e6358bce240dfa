export { hasTools } from '#testing/local-servers';
