import './search.scss';

/** Where a search found its words inside a file. PHP puts it on the attachment's model. */
interface Match {
  place: string;
  url: string;
  before: string;
  match: string;
  after: string;
}

interface Library {
  props?: { get(name: 'search'): string | undefined };
}

/** The view that tiles and details all draw themselves with. */
interface AttachmentView {
  el: HTMLElement;
  cid: string;
  model: { get(name: string): Match | null | undefined };
  collection?: Library;
  controller?: { library?: Library; state?(): { get(name: 'library'): Library | undefined } | undefined };
  render: (this: AttachmentView, ...args: unknown[]) => unknown;
}

/** In characters: a tile has room for three short lines. */
const TILE_LEAD = 12;

function searchOf({ collection, controller }: AttachmentView): string | undefined {
  const library = collection ?? controller?.library ?? controller?.state?.()?.get('library');
  return library?.props?.get('search');
}

function shortened(before: string): string {
  const characters = [...before];
  if (characters.length <= TILE_LEAD) return before;
  return `…${characters.slice(-TILE_LEAD).join('').replace(/^\S* /, '')}`;
}

function element(tag: string, properties: object, ...children: (Node | string)[]): HTMLElement {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

function showMatch(view: AttachmentView): void {
  const { el, cid, model } = view;
  el.querySelector('.davix-h2i-match')?.remove();
  const id = `davix-h2i-match-${cid}`;
  if (el.getAttribute('aria-describedby') === id) el.removeAttribute('aria-describedby');
  const found = model.get(`davixH2iMatch:${searchOf(view) ?? ''}`);
  const tile = el.querySelector('.attachment-preview');
  const holder = tile ?? el.querySelector('.details');
  if (!found || !holder || el.classList.contains('selection')) return;

  // A tile is one control, so only the details can hold a link.
  const place = tile
    ? element('strong', {}, found.place)
    : element('a', { href: found.url, target: '_blank', rel: 'noreferrer' }, found.place);
  const words = element(
    'span',
    { dir: 'auto' },
    tile ? shortened(found.before) : found.before,
    element('mark', {}, found.match),
    found.after,
  );
  holder.append(element('div', { id, className: 'davix-h2i-match' }, place, ' ', words));
  if (tile) el.setAttribute('aria-describedby', id);
}

function extendViews(): void {
  const views = (window.wp as Partial<Window['wp']> | undefined)?.media?.view;
  const base = (views?.Attachment as { prototype: AttachmentView } | undefined)?.prototype;
  if (!base) return;
  const render = base.render;
  base.render = function (...args) {
    const result = render.apply(this, args);
    showMatch(this);
    return result;
  };
}

// WordPress's media scripts may be printed after this one.
document.addEventListener('DOMContentLoaded', extendViews);
