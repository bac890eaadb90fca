import { isUtf8 } from 'node:buffer';

export interface DecodedText {
  /** Without a byte-order mark. */
  text: string;
  /** Nothing said what the encoding is, so Windows-1252 was assumed. */
  guessed: boolean;
}

/** Completes a sentence about a file whose encoding was guessed. */
export const GUESSED_ENCODING =
  'is not valid UTF-8 and names no other encoding; it was read as Windows-1252. If letters are wrong, save it as UTF-8.';

/** A byte-order mark, or a wide `<` or `{`. */
const MARKS: [RegExp, string][] = [
  [/^efbbbf/, 'utf-8'],
  [/^(fffe|3c00|7b00)/, 'utf-16le'],
  [/^(feff|003c|007b)/, 'utf-16be'],
];

/** How XML, HTML and CSS name their own encoding. */
const DECLARATION = /(?:<\?xml[^>]*encoding\s*=|<meta\s[^>]*charset\s*=|^@charset)\s*["']?([\w:.-]+)/i;

function knownEncoding(label: string | undefined): string | undefined {
  try {
    return label && new TextDecoder(label).encoding;
  } catch {
    return undefined;
  }
}

function encodingOf(bytes: Buffer, charset: string | undefined): string | undefined {
  const start = bytes.toString('hex', 0, 3);
  const marked = MARKS.find(([mark]) => mark.test(start))?.[1];
  if (marked) return marked;

  const given = knownEncoding(charset);
  if (given?.startsWith('utf-16')) return given;
  // Legacy text is hardly ever valid UTF-8, while labels often outlive a conversion to it.
  if (isUtf8(bytes)) return 'utf-8';
  if (given && given !== 'utf-8') return given;
  const declared = knownEncoding(DECLARATION.exec(bytes.toString('latin1', 0, 2048))?.[1]);
  return declared?.startsWith('utf-') ? undefined : declared;
}

export function decodeAs(encoding: string, bytes: Uint8Array): string {
  const decoder = new TextDecoder(encoding);
  // Unless it streams, Node 20 reads Windows-1252 as Latin-1, which has no euro sign or curly quotes.
  return decoder.decode(bytes, { stream: encoding !== 'utf-8' }) + decoder.decode();
}

/** Reads text by its byte-order mark, by the `charset` it was sent with, or by its own declaration. */
export function decodeText(bytes: Buffer, charset?: string): DecodedText {
  const encoding = encodingOf(bytes, charset);
  return { text: decodeAs(encoding ?? 'windows-1252', bytes), guessed: !encoding };
}

/** For XML that has been decoded, of which the declaration would name the wrong encoding. */
export function withoutXmlDeclaration(text: string): string {
  return text.replace(/^\s*<\?xml\s[^>]*>/, '').trimStart();
}
