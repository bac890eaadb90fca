import './search.scss';

/** Where a search found its words inside a file. PHP puts it on the attachment's model. */
interface Match {
  place: string;
  url: string;
  before: string;
  match: string;
  after: string;
}

/** The view that tiles and details all draw themselves with. */
interface AttachmentView {
  el: HTMLElement;
  cid: string;
  model: {
    get(name: 'davixH2iMatch'): Match | null | undefined;
  };
  listenTo(model: object, event: string, listener: () => void): void;
  stopListening(model: object, event: string): void;
  render: (this: AttachmentView, ...args: unknown[]) => unknown;
}

function element(tag: string, properties: object, ...children: (Node | string)[]): HTMLElement {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

function showMatch({ el, cid, model }: AttachmentView): void {
  el.querySelector('.davix-h2i-match')?.remove();
  const id = `davix-h2i-match-${cid}`;
  if (el.getAttribute('aria-describedby') === id) el.removeAttribute('aria-describedby');
  const found = model.get('davixH2iMatch');
  const tile = el.querySelector('.attachment-preview');
  const holder = tile ?? el.querySelector('.details');
  if (!found || !holder || el.classList.contains('selection')) return;

  // A tile is one control, so only the details can hold a link.
  const place = tile
    ? element('strong', {}, found.place)
    : element('a', { href: found.url, target: '_blank', rel: 'noreferrer' }, found.place);
  const words = element('span', { dir: 'auto' }, found.before, element('mark', {}, found.match), found.after);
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
    // A tile outlives the search that drew it, and does not draw itself again for every change.
    this.stopListening(this.model, 'change:davixH2iMatch');
    this.listenTo(this.model, 'change:davixH2iMatch', () => showMatch(this));
    return result;
  };
}

// WordPress's media scripts may be printed after this one.
document.addEventListener('DOMContentLoaded', extendViews);
