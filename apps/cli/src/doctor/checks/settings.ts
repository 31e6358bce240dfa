import { CidrList } from '#libs/kernel';
import { settingsFrom, SettingsReader, STRONG_TOKEN_LENGTH } from '#libs/runtime/settings';
import { assertValidSettings } from '../../serve/valid-settings.js';
import type { Check } from '../check.js';
import { CORRECT_IT, failed, failedWith, type Finding, ok, warning } from '../finding.js';
import type { Installation } from '../installation.js';

/** Those of the other commands, the launcher, Skaffold and the tests. */
const NOT_THE_GATEWAYS = /^ITPAY_(API_KEY|URL|PRIVATE_KEY|RELAUNCHED|VALUES|TEST_\w+)$/;
const LEAST_LIKENESS = 0.6;

export const SETTINGS: Check = {
  name: 'settings',
  setting: '',
  remedy: CORRECT_IT,
  run(installation) {
    const findings = [...refused(installation), ...unused(installation), ...risky(installation)];
    return findings.length > 0 ? findings : [ok('Every setting is known and valid.')];
  },
};

function* refused({ reader, settings, services }: Installation): Iterable<Finding> {
  for (const { name, problem } of reader.problems)
    yield failed(`${name}: ${problem}`, CORRECT_IT, name);
  try {
    assertValidSettings(settings, services);
  } catch (error) {
    const finding = failedWith(error, CORRECT_IT);
    if (!reader.problems.some(({ name }) => name === finding.setting)) yield finding;
  }
}

function* unused({ environment, reader }: Installation): Iterable<Finding> {
  // Any storage setting makes a reader ask for the cluster's too.
  const all = new SettingsReader({ ITPAY_BLOB_URL: 'file:///' });
  settingsFrom(all);
  for (const [name, value] of Object.entries(environment)) {
    const isOurs = /^IT_?PAY_/i.test(name) && !NOT_THE_GATEWAYS.test(name);
    if (!isOurs || !value?.trim() || reader.names.has(name)) continue;
    if (all.names.has(name)) {
      const remedy = 'Remove it, or give all the cluster settings.';
      yield warning(`${name} has no effect in the embedded shape.`, remedy, name);
    } else {
      const meant = closest(name, [...all.names]);
      const remedy = meant ? `Did you mean ${meant}?` : 'Remove it. See docs/operator/settings.md.';
      yield warning(`${name} is no setting, and is ignored.`, remedy, name);
    }
  }
}

function* risky({ settings, environment }: Installation): Iterable<Finding> {
  const { adminToken, trustedProxies, outbound } = settings;
  const coversAll = (list: CidrList): boolean =>
    ['0.0.0.0/0', '::/0'].some((all) => list.covers(CidrList.parse(all)));
  if (adminToken && adminToken.length < STRONG_TOKEN_LENGTH) {
    yield warning(
      `The admin token has fewer than ${STRONG_TOKEN_LENGTH} characters, so others' wrong attempts can lock it out.`,
      'Use the output of `openssl rand -hex 24`.',
      'ITPAY_ADMIN_TOKEN',
    );
  }
  if (coversAll(trustedProxies)) {
    yield warning(
      'Every address is trusted as a proxy, so any caller can choose the address that rate limits and evidence see.',
      "List only your proxies' addresses.",
      'ITPAY_TRUSTED_PROXIES',
    );
  }
  if (coversAll(outbound.allowed)) {
    yield warning(
      "Merchants' webhooks and sources can reach every address of your network.",
      'List only the private addresses that the gateway has to call.',
      'ITPAY_OUTBOUND_ALLOW',
    );
  }
  if (environment.NODE_TLS_REJECT_UNAUTHORIZED === '0') {
    yield warning(
      'Certificates are not checked.',
      'Remove it, and name your private CA in NODE_EXTRA_CA_CERTS.',
      'NODE_TLS_REJECT_UNAUTHORIZED',
    );
  }
}

/** By the Dice coefficient of their pairs of letters, which also forgives words in another order. */
function closest(name: string, known: string[]): string | undefined {
  const pairsOf = (text: string): Set<string> => {
    const letters = `_${text.toUpperCase().replace(/^IT_?PAY_/, '')}_`;
    return new Set(Array.from(letters.slice(1), (_, at) => letters.slice(at, at + 2)));
  };
  const given = pairsOf(name);
  const likeness = (other: string): number => {
    const pairs = pairsOf(other);
    return (2 * [...given].filter((pair) => pairs.has(pair)).length) / (given.size + pairs.size);
  };
  const [best] = known.toSorted((one, other) => likeness(other) - likeness(one));
  return best && likeness(best) >= LEAST_LIKENESS ? best : undefined;
}
