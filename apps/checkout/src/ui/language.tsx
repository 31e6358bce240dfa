import { createContext, type ReactNode, use, useEffect, useMemo, useState } from 'react';
import { type Amount, CHANNELS, formatMoney } from '#libs/web';
import {
  isLanguageCode,
  type LanguageCode,
  preferredLanguage,
  type Wording,
  WORDINGS,
} from '#libs/web/wording';
import { readStored, store } from './storage.js';

const SIZE_UNITS = ['byte', 'kilobyte', 'megabyte', 'gigabyte'];

export interface Language {
  code: LanguageCode;
  words: Wording;
  choose: (code: LanguageCode) => void;
  money: (amount: Amount) => string;
  time: (timestamp: string) => string;
  date: (timestamp: string) => string;
  size: (bytes: number) => string;
  wallet: (channel: string) => string;
  per: (interval: string) => string;
  anyOf: (names: string[]) => string;
}

function preferredCode(): LanguageCode {
  const chosen = readStored('language');
  return isLanguageCode(chosen) ? chosen : preferredLanguage(navigator.languages);
}

function languageOf(code: LanguageCode, choose: Language['choose']): Language {
  const words = WORDINGS[code];
  const { locale } = words;
  return {
    code,
    words,
    choose,
    money: (amount) => formatMoney(amount, locale),
    time: (timestamp) =>
      new Date(timestamp).toLocaleString(locale, { dateStyle: 'medium', timeStyle: 'short' }),
    date: (timestamp) => new Date(timestamp).toLocaleDateString(locale, { dateStyle: 'medium' }),
    size: (bytes) => {
      const power = Math.min(SIZE_UNITS.length - 1, Math.floor(Math.log10(bytes || 1) / 3));
      return (bytes / 1000 ** power).toLocaleString(locale, {
        style: 'unit',
        unit: SIZE_UNITS[power],
        unitDisplay: power > 0 ? 'short' : 'long',
        maximumFractionDigits: 1,
      });
    },
    wallet: (channel) =>
      CHANNELS[channel]?.localNames?.[code] ?? CHANNELS[channel]?.title ?? channel,
    per: (interval) => words.intervals[interval] ?? interval,
    anyOf: (names) => new Intl.ListFormat(locale, { type: 'disjunction' }).format(names),
  };
}

const LanguageContext = createContext(languageOf('en', () => undefined));

export function useLanguage(): Language {
  return use(LanguageContext);
}

export function LanguageProvider({ children }: { children: ReactNode }): ReactNode {
  const [code, setCode] = useState(preferredCode);
  const language = useMemo(() => languageOf(code, setCode), [code]);
  useEffect(() => {
    document.documentElement.lang = language.words.locale;
  }, [language]);
  return <LanguageContext value={language}>{children}</LanguageContext>;
}

export function LanguageSwitch(): ReactNode {
  const { code, words, choose } = useLanguage();
  return (
    <select
      aria-label={words.language}
      value={code}
      onChange={({ target: { value } }) => {
        if (!isLanguageCode(value)) return;
        store('language', value);
        choose(value);
      }}
    >
      {Object.entries(WORDINGS).map(([value, { locale, ownName }]) => (
        <option key={value} value={value} lang={locale}>
          {ownName}
        </option>
      ))}
    </select>
  );
}
