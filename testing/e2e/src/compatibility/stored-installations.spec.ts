import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { describe, expect, it } from 'vitest';
import { differences } from './answers.js';
import { releases, uncoveredEventTypes } from './baselines.js';
import { INSTALLATION_CHECKS } from './installation-checks.js';
import { InstallationCopy, readRecord } from './stored-installation.js';

const covered = releases().flatMap(({ installation }) => readRecord(installation).eventTypes);

it('has every type of event in some stored installation', () => {
  expect(uncoveredEventTypes(covered), 'see docs/compatibility.md').toEqual([]);
});

describe.each(releases())('the installation that $version stored', ({ installation }) => {
  it.each(Object.entries(INSTALLATION_CHECKS))('%s', (_, check) => check(installation));
});

describe('the checks', () => {
  const { installation } = releases()[0]!;

  it('name a type of event that no installation has', () => {
    const others = covered.filter((type) => type !== 'DayAdjusted');
    expect(uncoveredEventTypes(others)).toEqual(['DayAdjusted']);
  });

  it('name an event that a migration has changed', async () => {
    const copy = InstallationCopy.of(installation);
    {
      using db = new DatabaseSync(join(copy.folder, 'events.db'));
      db.exec(
        `UPDATE events SET data = json_remove(data, '$.reference') WHERE type = 'WithdrawalPaid'`,
      );
    }
    expect(await copy.verify()).toEqual({
      status: 1,
      output: expect.stringContaining('(WithdrawalPaid) was altered'),
    });
  });

  it('name a changed value, a lost field and a lost row, and let a new field pass', () => {
    const recorded = { amount: 699, note: null, rows: [{ id: 'a' }, { id: 'b' }] };
    expect(differences(recorded, { ...recorded, added: true })).toEqual([]);
    expect(differences(recorded, { amount: '699', rows: [{ id: 'a' }] })).toEqual([
      '.amount was 699, and is "699"',
      '.note was null, and is missing',
      '.rows had 2 entries, and has 1',
    ]);
  });
});
