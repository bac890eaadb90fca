import Turndown from 'turndown';

/** Turndown's DOM has collections that can be indexed, but not iterated. */
const childrenOf = (element: Element) => Array.from(element.children);

function tableOf(table: Element, cellText: (cell: Element) => string): string {
  const rows = childrenOf(table).flatMap((part) => (part.tagName === 'TR' ? part : childrenOf(part)));
  const grid: string[][] = rows.map(() => []);
  rows.forEach((row, y) => {
    let x = 0;
    for (const cell of childrenOf(row)) {
      while (grid[y]?.[x] !== undefined) x++;
      const span = (name: string) => Math.min(100, Math.max(1, Number(cell.getAttribute(name)) || 1));
      // Markdown has no merged cells, so the text goes in the first and the others stay empty.
      for (const line of grid.slice(y, y + span('rowspan')))
        for (let offset = 0; offset < span('colspan'); offset++) line[x + offset] = '';
      grid[y]![x] = cellText(cell);
    }
  });
  const width = grid.reduce((most, line) => Math.max(most, line.length), 1);
  const write = (cells: string[]) =>
    `| ${Array.from({ length: width }, (_, x) => cells[x] ?? '').join(' | ')} |`;
  const [header = [], ...body] = grid;
  const plainHeader = header.map((text) => text.replace(/^\*\*([^*]*)\*\*$/, '$1'));
  return [plainHeader, Array<string>(width).fill('---'), ...body].map(write).join('\n');
}

const MARKS: Record<string, string> = { STRONG: '**', EM: '*', S: '~~' };

/** Whether a mark counts as one at an end of `element`. It does not in `**Note:**text`, or next to another mark. */
function takesMark(element: Element, content: string, end: 0 | -1): boolean {
  const beside = end === 0 ? element.previousSibling : element.nextSibling;
  if (/\s/.test(element.textContent.at(end) ?? '')) return true;
  if (!beside) return !(element.parentNode!.nodeName in MARKS) || element.parentNode!.childNodes.length === 1;
  if (beside.nodeName !== '#text') return !(beside.nodeName in MARKS);
  const outside = beside.textContent?.at(end === 0 ? -1 : 0) ?? '';
  return /[\s\p{P}]/u.test(outside) || /[\p{L}\p{N}]/u.test(content.at(end) ?? '');
}

function emphasised(content: string, element: Element): string {
  if (!content.trim()) return '';
  const [mark, tag] = [MARKS[element.tagName], element.tagName.toLowerCase()];
  return takesMark(element, content, 0) && takesMark(element, content, -1)
    ? `${mark}${content}${mark}`
    : `<${tag}>${content}</${tag}>`;
}

/** Gives the function that writes a DOCX file's HTML in GitHub's flavour of Markdown. */
export function markdownWriter(): (html: string) => string {
  const turndown = new Turndown({ headingStyle: 'atx', hr: '---', br: '\\' });
  const escape = turndown.escape.bind(turndown);
  turndown.escape = (text) =>
    escape(text)
      .replace(/<(?=\S)|&(?=#?\w+;)|[$~]/g, '\\$&')
      .replace(/(?<=^\d+)[.)](?= |$)|^[+#](?=#*$)|(?<= )#(?=#*$)/, '\\$&');

  const cellText = (cell: Element) =>
    turndown
      .turndown(`<div data-cell>${cell.innerHTML}</div>`)
      .replace(/(\\\\)|\\?\n+/g, (_, backslash?: string) => backslash ?? '<br>')
      .replaceAll('|', '\\|');
  const rules: Record<string, Turndown.Rule> = {
    table: { filter: 'table', replacement: (_, table) => `\n\n${tableOf(table, cellText)}\n\n` },
    // Markdown's tables do not nest, but a cell may hold HTML.
    innerTable: {
      filter: (element) =>
        /^T(ABLE|HEAD|BODY|[RDH])$/.test(element.tagName) && Boolean(element.closest('[data-cell]')),
      replacement(content, element) {
        const tag = element.tagName.toLowerCase();
        const spans = ['colspan', 'rowspan'].map((name) =>
          element.hasAttribute(name) ? ` ${name}="${Number(element.getAttribute(name))}"` : '',
        );
        return `<${tag}${spans.join('')}>${content.trim()}</${tag}>`;
      },
    },
    emphasis: { filter: ['strong', 'em', 's'], replacement: emphasised },
    raised: {
      filter: ['sub', 'sup'],
      replacement(content, element) {
        const tag = element.tagName.toLowerCase();
        if (element.className !== 'footnote-ref') return `<${tag}>${content}</${tag}>`;
        // A bracket after the note's mark would make a link of it.
        return `[^${element.textContent}]${element.nextSibling?.nodeValue?.startsWith('(') ? '\\' : ''}`;
      },
    },
    formula: {
      filter: (element) => element.hasAttribute('data-dollars'),
      replacement(_, element) {
        const dollars = element.getAttribute('data-dollars') ?? '';
        return dollars + element.textContent.trim().replaceAll('<', '\\lt ') + dollars;
      },
    },
    checkbox: { filter: 'input', replacement: (_, box) => (box.hasAttribute('checked') ? '[x] ' : '[ ] ') },
    code: {
      filter: 'pre',
      replacement(_, block) {
        const code = block.textContent;
        const fence = '`'.repeat(Math.max(2, ...(code.match(/`+/g) ?? []).map(({ length }) => length)) + 1);
        return `\n\n${fence}\n${code}\n${fence}\n\n`;
      },
    },
    item: {
      filter: 'li',
      replacement(content, item) {
        const mark = item.parentElement?.tagName === 'OL' ? `${item.getAttribute('value') ?? 1}. ` : '- ';
        // Only a list that starts at 1 may follow a line of text without a gap.
        const gap = !item.previousSibling && !/^(-|1\.) /.test(mark) ? '\n' : '';
        return `${gap}${mark}${content.trim().replace(/\n(?=.)/g, `\n${' '.repeat(mark.length)}`)}\n`;
      },
    },
  };
  for (const [name, rule] of Object.entries(rules)) turndown.addRule(name, rule);
  return (html) => turndown.turndown(html);
}
