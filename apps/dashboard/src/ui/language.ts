export const LANGUAGES = { en: 'English', 'zh-CN': '简体中文' } as const;

export type Language = keyof typeof LANGUAGES;

const STORAGE_KEY = 'itpay-dashboard-language';

function isLanguage(tag: string | null): tag is Language {
  return tag !== null && Object.hasOwn(LANGUAGES, tag);
}

function chosenLanguage(): Language {
  const stored = typeof document === 'undefined' ? 'en' : localStorage.getItem(STORAGE_KEY);
  if (isLanguage(stored)) return stored;
  const wanted = navigator.languages.find((tag) => /^(en|zh)\b/i.test(tag));
  return wanted?.toLowerCase().startsWith('zh') ? 'zh-CN' : 'en';
}

/** Fixed while the page lives, so that a module may read its wording as it loads. */
export const LANGUAGE = chosenLanguage();

/** For dates and numbers. An English reader keeps the habits of the browser's region. */
export const LOCALE =
  (LANGUAGE === 'en' && typeof document !== 'undefined'
    ? navigator.languages.find((tag) => /^en\b/i.test(tag))
    : undefined) ?? LANGUAGE;

export function switchLanguage(language: Language): void {
  localStorage.setItem(STORAGE_KEY, language);
  location.reload();
}

/** The English wording gives the type, so a string that the Chinese one lacks is a type error. */
export function translated<Wording extends object>(
  english: Wording,
  chinese: NoInfer<Wording>,
): Wording {
  return LANGUAGE === 'zh-CN' ? chinese : english;
}

/** For a value that the API types only as a string. One that the table lacks shows as it is. */
export function textOf(table: Record<string, string>, value: string): string {
  return (Object.hasOwn(table, value) ? table[value] : undefined) ?? value;
}
