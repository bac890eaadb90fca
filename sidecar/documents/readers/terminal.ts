/* eslint-disable no-control-regex -- Terminal output is made of control characters. */
import { escapeHtml } from '../html-tree.ts';
import { showControls } from './listing.ts';

/** Dark enough for white paper. The bright colours print as these too. */
const INK = ['#24292f', '#c62828', '#1a7f37', '#8a6100', '#1558c0', '#8e3bb8', '#0b7a85', '#6e7781'];
/** Pale enough for any ink. */
const GROUND = ['#e4e6e9', '#ffd9d6', '#d3f2d9', '#fff1b8', '#d8e8ff', '#f0dcff', '#d0f1f4', '#f1f2f4'];

const ESCAPE = /\x1b(?:\[([\d;:?]*)([@-~])|\][^\x07\x1b]*(?:\x07|\x1b\\)|\([A-Z])/;

type Style = Partial<
  Record<'color' | 'background' | 'font-weight' | 'font-style' | 'text-decoration', string>
>;

const SWITCHES: Record<number, Style> = {
  1: { 'font-weight': 'bold' },
  3: { 'font-style': 'italic' },
  4: { 'text-decoration': 'underline' },
  22: { 'font-weight': '' },
  23: { 'font-style': '' },
  24: { 'text-decoration': '' },
  39: { color: '' },
  49: { background: '' },
};

/** Takes the arguments of a 256-colour or 24-bit code off `codes`. */
function extendedColour(codes: number[], isInk: boolean): string | undefined {
  let channels: number[];
  if (codes.shift() === 5) {
    const index = codes.shift() ?? 0;
    if (index < 16) return (isInk ? INK : GROUND)[index % 8];
    const cube = [36, 6, 1].map((step) => Math.floor((index - 16) / step) % 6);
    channels = cube.map((level) => (index > 231 ? (index - 232) * 10 + 8 : level && level * 40 + 55));
  } else {
    channels = codes.splice(0, 3);
  }
  const [red = 0, green = 0, blue = 0] = channels;
  if (!isInk) return `rgb(${red} ${green} ${blue} / 25%)`;
  const dim = Math.min(1, 130 / (0.3 * red + 0.6 * green + 0.1 * blue));
  return `rgb(${[red, green, blue].map((channel) => Math.round(channel * dim)).join(' ')})`;
}

function restyled(before: Style, parameters: string): Style {
  let style = { ...before };
  const codes = parameters.split(/[;:]/).map(Number);
  for (let code = codes.shift(); code !== undefined; code = codes.shift()) {
    const [group, colour] = [Math.floor(code / 10), code % 10];
    if (code === 0) style = {};
    else if (code in SWITCHES) Object.assign(style, SWITCHES[code]);
    else if (code === 38) style.color = extendedColour(codes, true);
    else if (code === 48) style.background = extendedColour(codes, false);
    else if (group === 3 || group === 9) style.color = INK[colour];
    else if (group === 4 || group === 10) style.background = GROUND[colour];
  }
  return style;
}

/** Text with ANSI colours as spans. Other escape sequences are dropped. */
export function terminalHtml(text: string): string {
  const parts = text.split(ESCAPE);
  let style: Style = {};
  let html = '';
  for (let at = 0; at < parts.length; at += 3) {
    const css = Object.entries(style).flatMap(([name, value]) => (value ? `${name}:${value}` : []));
    const escaped = escapeHtml(showControls(parts[at] ?? ''));
    html += css.length > 0 && escaped ? `<span style="${css.join(';')}">${escaped}</span>` : escaped;
    if (parts[at + 2] === 'm') style = restyled(style, parts[at + 1] ?? '');
  }
  return html;
}

export function withoutEscapes(text: string): string {
  return text.replace(new RegExp(ESCAPE, 'g'), '').replaceAll('\0', '');
}

/** What stays on a screen of lines that a progress bar has written over and over. */
export function withoutOverwritten(text: string): string {
  const lastState = (line: string) => line.split('\r').findLast(Boolean) ?? '';
  return text
    .split('\n')
    .map(lastState)
    .join('\n')
    .replace(/[^\n\b]?[\b]/g, '');
}
