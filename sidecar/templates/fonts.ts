/** The fonts that come with the sidecar. They are put into the page, so that no render waits for a request. */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);

const FAMILIES = [
  { family: 'Inter', named: /\bInter\s*["',;)}]|\bInter$/m },
  { family: 'Fraunces', named: /\bFraunces\b/ },
];

/** Each face is left out of a page that cannot be using it. */
const FACES: { weight: number; style: string; used: RegExp }[] = [
  { weight: 300, style: 'normal', used: /font(-weight)?:\s*300\b/ },
  { weight: 400, style: 'normal', used: /^/ },
  { weight: 400, style: 'italic', used: /italic|<(em|i|cite)[\s>]/ },
  { weight: 500, style: 'normal', used: /font(-weight)?:\s*500\b/ },
  { weight: 600, style: 'normal', used: /font(-weight)?:\s*600\b/ },
  { weight: 700, style: 'normal', used: /font(-weight)?:\s*(700\b|bold)|<(b|strong|h[1-6]|th)[\s>]/ },
  { weight: 800, style: 'normal', used: /font(-weight)?:\s*[89]00\b/ },
];

/** A character reference, other than those that escaping makes, may stand for any letter. */
const ANY_LETTER = /&(?!(?:amp|lt|gt|quot|nbsp|#x27|#x60|#x3D);)#?\w+;/;

interface Subset {
  name: string;
  range: string;
  letters: RegExp;
}

const subsets = new Map<string, Subset[]>();
const rules = new Map<string, string>();

function subsetsOf(id: string): Subset[] {
  const known =
    subsets.get(id) ??
    Object.entries(require(`@fontsource/${id}/unicode.json`) as Record<string, string>).map(
      ([name, range]) => ({
        name,
        range,
        letters: new RegExp(`[${range.replace(/(?:U\+)?([\dA-F]+)/gi, '\\u{$1}').replaceAll(',', '')}]`, 'u'),
      }),
    );
  subsets.set(id, known);
  return known;
}

function ruleFor(family: string, { name, range }: Subset, { weight, style }: (typeof FACES)[number]): string {
  const id = family.toLowerCase();
  const file = `@fontsource/${id}/files/${id}-${name}-${weight}-${style}.woff2`;
  const rule =
    rules.get(file) ??
    `@font-face{font-family:${family};font-weight:${weight};font-style:${style};unicode-range:${range};` +
      `src:url(data:font/woff2;base64,${readFileSync(require.resolve(file), 'base64')})}`;
  rules.set(file, rule);
  return rule;
}

/** The `@font-face` rules for the families that some HTML and CSS name, and for the letters that they hold. */
export function fontRules(texts: string[]): string {
  const found = (pattern: RegExp) => texts.some((text) => pattern.test(text));
  const definesOwn = (family: string) =>
    found(new RegExp(`@font-face\\s*\\{[^}]{0,500}?font-family:\\s*["']?${family}["';]`));
  return FAMILIES.filter(({ family, named }) => found(named) && !definesOwn(family))
    .flatMap(({ family }) => {
      const faces = FACES.filter(({ used }) => found(used));
      return subsetsOf(family.toLowerCase())
        .filter(({ name, letters }) => name === 'latin' || found(letters) || found(ANY_LETTER))
        .flatMap((subset) => faces.map((face) => ruleFor(family, subset, face)));
    })
    .join('');
}
