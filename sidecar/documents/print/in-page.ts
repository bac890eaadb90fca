/** Functions that run inside the page, under the rules of render/in-page.ts: nothing from outside, and no named inner function. */

/**
 * Makes everything fit across a page that is `width` wide. A table that is too wide is set smaller, then on a
 * turned page that is `turnedWidth` wide, and at last cut into runs of columns that each repeat the first.
 * Gives how many tables were cut.
 */
export function fitToPage(width: number, turnedWidth: number): number {
  const SMALLEST = 0.8;
  const tables = [...document.querySelectorAll('table')].filter(
    (table) => !table.parentElement?.closest('table'),
  );

  // What a screen would scroll, paper would cut off.
  for (const element of document.querySelectorAll('table, pre')) {
    for (let box: HTMLElement | null = element as HTMLElement; box; box = box.parentElement) {
      if (getComputedStyle(box).overflow === 'visible') continue;
      box.style.setProperty('overflow', 'visible', 'important');
      box.style.setProperty('max-height', 'none', 'important');
      box.style.setProperty('height', 'auto', 'important');
    }
  }

  for (const cell of document.querySelectorAll('td, th')) {
    const text = cell.textContent.trim();
    if (cell.querySelector('table')) continue;
    if (/[^\s\u2e80-\uffef]{28}/.test(text)) cell.classList.add('h2i-unbroken');
    else if (text.length > 36 || /[\u2e80-\uffef]{9}/.test(text)) cell.classList.add('h2i-prose');
    else if (
      /[^\w.,]/.test(text) &&
      text.length <= (cell.tagName === 'TH' ? 8 : /\p{L}{4}/u.test(text) ? 12 : 25)
    )
      cell.classList.add('h2i-value');
  }

  // All are measured before any is changed, which takes one layout in place of one each.
  for (const table of tables) {
    table.classList.add('h2i-narrowest');
    if (table.rows.length <= 8 && table.textContent.length < 1000) table.classList.add('h2i-few-rows');
  }
  const formulas = [...document.querySelectorAll<HTMLElement>('.katex-display > .katex')].map((formula) => ({
    formula,
    zoom: formula.clientWidth / formula.scrollWidth,
  }));
  const wide = tables.flatMap((table) => {
    const box = table.getBoundingClientRect();
    const isRtl = getComputedStyle(table.parentElement ?? table).direction === 'rtl';
    const indent = Math.min(width / 4, Math.max(0, isRtl ? width - box.right : box.left));
    if (box.width <= width - indent) return [];

    const grid: HTMLTableCellElement[][] = [...table.rows].map(() => []);
    const widths: number[] = [];
    // A notebook has many small tables, and each should stay beside its code.
    const widest = table.closest('.h2i-cell') ? width : Math.max(width, turnedWidth);
    if (box.width * SMALLEST > widest - indent) {
      [...table.rows].forEach((row, y) => {
        let x = 0;
        for (const cell of row.cells) {
          while (grid[y]?.[x]) x++;
          if (cell.colSpan === 1) widths[x] ??= cell.getBoundingClientRect().width + 1;
          for (const spanned of grid.slice(y, y + Math.max(1, cell.rowSpan)))
            for (let offset = 0; offset < cell.colSpan; offset++) spanned[x + offset] = cell;
        }
      });
    }
    return {
      table,
      needs: box.width + 2,
      widest,
      indent,
      grid,
      widths: Array.from(widths, (each) => each ?? 0),
    };
  });
  for (const table of tables) table.classList.remove('h2i-narrowest');
  for (const { formula, zoom } of formulas) {
    if (zoom < SMALLEST) formula.style.whiteSpace = 'normal';
    if (zoom < 1) formula.style.zoom = String((0.98 * formula.clientWidth) / formula.scrollWidth);
  }

  let cut = 0;
  for (const { table, needs, widest, indent, grid, widths } of wide) {
    const turns = widest > width && needs * SMALLEST > width - indent;
    const room = (turns ? widest : width) - indent;
    const repeated = (widths[0] ?? 0) < room / 3 ? [0] : [];
    const runs: { columns: number[]; needs: number }[] = [];
    widths.forEach((columnWidth, column) => {
      let run = runs.at(-1);
      if (!run || (run.needs + columnWidth) * SMALLEST > room) {
        const columns = run ? [...repeated] : [];
        runs.push((run = { columns, needs: columns.length * (widths[0] ?? 0) }));
      }
      run.columns.push(column);
      run.needs += columnWidth;
    });

    const parts = runs.length < 2 ? [table] : runs.map(() => table.cloneNode(false) as HTMLTableElement);
    parts.forEach((part, index) => {
      part.style.zoom = String(
        Math.min(1, room / (part === table ? needs : Math.max(...runs.map((run) => run.needs)))),
      );
      if (part === table) return;
      if (table.caption) part.append(table.caption.cloneNode(true));
      let section: Node | undefined;
      [...table.rows].forEach((row, y) => {
        if (!row.previousElementSibling || !section)
          section = part.appendChild(document.createElement(row.parentElement?.tagName ?? 'tbody'));
        const copy = section.appendChild(row.cloneNode(false));
        const cells = runs[index]?.columns.map((column) => grid[y]?.[column]) ?? [];
        for (const cell of new Set(cells)) {
          if (cell?.parentElement !== row) continue;
          const span = cells.filter((each) => each === cell).length;
          const kept = copy.appendChild(cell.cloneNode(true)) as HTMLTableCellElement;
          if (kept.colSpan !== span) kept.colSpan = span;
        }
      });
    });

    if (turns) {
      for (const part of parts) part.classList.add('h2i-turned');
      // Its heading and a line that introduces it would otherwise be left on the page before.
      let lead = table.previousElementSibling;
      if (lead?.tagName === 'P' && lead.textContent.length < 400 && !lead.querySelector('img')) {
        lead.classList.add('h2i-turned');
        lead = lead.previousElementSibling;
      }
      for (; lead?.matches('h1, h2, h3, h4, h5, h6, .h2i-title'); lead = lead.previousElementSibling)
        lead.classList.add('h2i-turned');
    }
    if (parts.length > 1) {
      table.replaceWith(...parts);
      cut++;
    }
  }

  // Chromium shrinks a page that still overflows, but only by a third, and cuts off the rest.
  const { body, documentElement: root } = document;
  if (wide.length === 0 && root.scrollWidth > width * 1.4)
    body.style.zoom = String(Math.max(0.3, width / root.scrollWidth));
  return cut;
}

/** Writes the page numbers into the table of contents. Their column has a fixed width, so nothing moves. */
export function fillContents(sections: Record<string, { page: number }>): void {
  for (const entry of document.querySelectorAll<HTMLAnchorElement>('.h2i-contents > a')) {
    const page = sections[entry.hash.slice(1)]?.page;
    if (entry.lastElementChild) entry.lastElementChild.textContent = String(page ?? '');
    // Its heading is not printed.
    if (!page) entry.style.visibility = 'hidden';
  }
}
