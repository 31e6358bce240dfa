/** `past_due` and `DownloadStarted` give `Past due` and `Download started`. */
export function words(name: string): string {
  const text = name.replace(/(?<=[a-z])(?=[A-Z])|_/g, ' ').toLowerCase();
  return text.charAt(0).toUpperCase() + text.slice(1);
}
