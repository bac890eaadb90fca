/** Each gives the standard form of what a caller wrote, or undefined. */

/** Takes WordPress's spellings too: `de_DE`, `de_DE_formal`, `pt_PT_ao90`. */
export function localeOf(text: string): string | undefined {
  const tag = text
    .trim()
    .replace(/^([a-z]+)_([a-z]+)[_.@].*/i, '$1-$2')
    .replaceAll('_', '-');
  try {
    return /^[a-z]{2,3}(-|$)/i.test(tag) ? Intl.getCanonicalLocales(tag)[0] : undefined;
  } catch {
    return undefined;
  }
}

export function timeZoneOf(text: string): string | undefined {
  const [, sign, hours = '', minutes = '00'] =
    /^(?:UTC|GMT)?([+-])(0?\d|1[0-4])(?::?([0-5]\d))?$/i.exec(text.trim()) ?? [];
  if (sign) return `${sign}${hours.padStart(2, '0')}:${minutes}`;
  try {
    return new Intl.DateTimeFormat('en', { timeZone: text.trim() }).resolvedOptions().timeZone;
  } catch {
    return undefined;
  }
}

export function currencyOf(text: string): string | undefined {
  const code = text.trim().toUpperCase().replace(/^€$/, 'EUR').replace(/^£$/, 'GBP').replace(/^\$$/, 'USD');
  return /^[A-Z]{3}$/.test(code) ? code : undefined;
}
