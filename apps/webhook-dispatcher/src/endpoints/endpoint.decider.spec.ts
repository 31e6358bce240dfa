import { expect, it } from 'vitest';
import { deciderSpec } from '#testing/test-kit';
import {
  create,
  endpointIn,
  ENDPOINTS_FOLD,
  markReleased,
  MAX_ENDPOINTS,
  pause,
  remove,
  resume,
  rotateSecret,
  signingSecrets,
  takes,
  update,
} from './endpoint.decider.js';

const given = deciderSpec(ENDPOINTS_FOLD.evolve);
const BORN = Date.parse('2026-05-27T09:00:00.500Z');
const LATER = BORN + 60_000;
const created = (fields = {}) => ({
  type: 'WebhookEndpointCreated',
  endpointId: 'we_1',
  enabledEvents: ['refund.*'],
  sealedSecret: 'old',
  createdAt: new Date(BORN).toISOString(),
  ...fields,
});
const deleted = { type: 'WebhookEndpointDeleted', endpointId: 'we_1' };
const rotate = (seconds) => (set) => rotateSecret(set.latest, 'new', seconds, BORN);

it.each([
  ['*', true, true],
  ['refund.*', true, true],
  ['refund.failed', true, false],
  ['delivery.*', false, false],
])('filters by %s', (filter, ...expected) => {
  const { latest } = given(created({ enabledEvents: [filter] })).state();
  expect(['refund.failed', 'refund.succeeded'].map((type) => takes(latest, type, LATER))).toEqual(
    expected,
  );
});

it('takes no event from before it existed', () => {
  const { latest } = given(created()).state();
  expect([BORN - 1, BORN].map((at) => takes(latest, 'refund.failed', at))).toEqual([false, true]);
});

it('takes a new type from the change on, and a type that it had without a gap', () => {
  const { latest } = given(created())
    .when((set) => update(set.latest, { enabledEvents: ['*'] }, LATER))
    .thenEmits({ type: 'WebhookEndpointUpdated' });
  expect(takes(latest, 'refund.failed', LATER - 1)).toBe(true);
  expect([LATER - 1, LATER].map((at) => takes(latest, 'delivery.ready', at))).toEqual([
    false,
    true,
  ]);
});

it('is refused beyond the limit, until another is deleted', () => {
  const full = Array.from({ length: MAX_ENDPOINTS }, (_, n) => created({ endpointId: `we_${n}` }));
  const add = (set) => create(set, { endpointId: 'we_new' } as any, LATER);
  given(...full)
    .when(add)
    .thenRefused('limit_reached');
  given(...full, deleted)
    .when(add)
    .thenEmits({ endpointId: 'we_new' });
});

it('is not found once deleted', () => {
  given(created(), deleted)
    .when((set) => remove(endpointIn(set, 'we_1'), LATER))
    .thenRefused('not_found');
});

it('signs with both secrets, the old one last, until the overlap ends', () => {
  const { latest } = given(created()).when(rotate(30)).thenEmits({ sealedSecret: 'new' });
  expect(signingSecrets(latest, BORN + 30_000)).toEqual(['new', 'old']);
  expect(signingSecrets(latest, BORN + 31_000)).toEqual(['new']);
});

it('drops the old secret at once if there is no overlap', () => {
  const { latest } = given(created()).when(rotate(0)).thenEmits({ sealedSecret: 'new' });
  expect(signingSecrets(latest, BORN)).toEqual(['new']);
});

const paused = { type: 'WebhookEndpointPaused', endpointId: 'we_1', pausedAt: 'then' };
const resumed = (resumedAt: string) => ({
  type: 'WebhookEndpointResumed',
  endpointId: 'we_1',
  resumedAt,
});

it('is paused and resumed once, however often it is asked', () => {
  given(created())
    .when((set) => pause(set.latest, LATER))
    .thenEmits({ type: 'WebhookEndpointPaused' });
  given(created(), paused)
    .when((set) => pause(set.latest, LATER))
    .thenNothing();
  given(created(), paused)
    .when((set) => resume(set.latest, LATER))
    .thenEmits({ type: 'WebhookEndpointResumed' });
  given(created())
    .when((set) => resume(set.latest, LATER))
    .thenNothing();
});

it('has a backlog to release after a pause ends, whatever else changes', () => {
  const backlogs = (...events) => given(created(), ...events).state().backlogs ?? [];
  const due = [{ endpointId: 'we_1', dueAt: 'first' }];
  expect(backlogs(paused, resumed('first'), created({ endpointId: 'we_2' }), deleted)).toEqual(due);
  expect(backlogs(paused, { ...deleted, deletedAt: 'first' })).toEqual(due);
  expect([backlogs(deleted), backlogs(paused, resumed('first'), paused)]).toEqual([[], []]);
});

it("does not take an earlier pause's release for a later one's", () => {
  const twice = () => given(created(), paused, resumed('first'), paused, resumed('second'));
  const release = (dueAt) => (set) => markReleased(set, { endpointId: 'we_1', dueAt }, LATER);
  twice().when(release('first')).thenNothing();
  expect(
    twice().when(release('second')).thenEmits({ type: 'WebhookBacklogReleased' }).backlogs,
  ).toEqual([]);
});
