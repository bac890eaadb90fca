/** Tells whoever uploads a picture that the library has it already. WordPress has three uploaders. */
import { speak } from '@wordpress/a11y';
import apiFetch from '@wordpress/api-fetch';
import domReady from '@wordpress/dom-ready';
import { __, sprintf } from '@wordpress/i18n';
import { addQueryArgs } from '@wordpress/url';
import { getSimilar, type Similar } from './api';
import './uploads.scss';

interface QueuedFile {
  id?: number;
  on: (event: string, listener: () => void) => void;
  get: (name: string) => unknown;
}

const page = window as unknown as {
  davixH2iDuplicatesUrl: string;
  jQuery?: (whenReady: () => void) => void;
  wp?: { Uploader?: { queue?: { on: (event: string, listener: (file: QueuedFile) => void) => void } } };
  uploader?: {
    bind?: (event: string, listener: (...args: [unknown, unknown, { response: string }]) => void) => void;
  };
};

const MOST_NOTICES = 4;
const stack = Object.assign(document.createElement('div'), { className: 'davix-h2i-upload-notices' });

function show(id: number, { matches: [match], attachments }: Similar): void {
  if (!match) return;
  const name = attachments.find((attachment) => attachment.id === id)?.filename ?? '';
  const text =
    match.kind === 'exact'
      ? sprintf(
          /* translators: 1: a file's name, 2: an attachment's title. */
          __('%1$s is already in the library, as “%2$s”.', 'davix-h2i'),
          name,
          match.title,
        )
      : sprintf(
          /* translators: 1: a file's name, 2: an attachment's title. */
          __('%1$s looks like “%2$s”, which is already in the library.', 'davix-h2i'),
          name,
          match.title,
        );

  const make = <Tag extends keyof HTMLElementTagNameMap>(
    tag: Tag,
    fields: Partial<HTMLElementTagNameMap[Tag]>,
  ) => Object.assign(document.createElement(tag), fields);
  const href = addQueryArgs(page.davixH2iDuplicatesUrl, { similar: id });
  const line = make('p', { textContent: `${text} ` });
  line.append(make('a', { href, target: '_blank', textContent: __('Compare them', 'davix-h2i') }));
  const notice = make('div', { className: 'notice notice-warning inline' });
  const close = make('button', {
    type: 'button',
    className: 'notice-dismiss',
    onclick: () => notice.remove(),
  });
  close.append(make('span', { className: 'screen-reader-text', textContent: __('Dismiss', 'davix-h2i') }));
  notice.append(line, close);

  if (stack.children.length === MOST_NOTICES) stack.firstElementChild?.remove();
  stack.append(notice);
  document.body.append(stack);
  speak(text);
}

// One at a time, and in silence if it fails: the upload itself has worked.
let turn = Promise.resolve();
function check(id: unknown, type: unknown = 'image'): void {
  if (typeof id !== 'number' || !id || type !== 'image') return;
  turn = turn.then(async () => show(id, await getSimilar({ id }))).catch(() => undefined);
}

// The block editor.
apiFetch.use(async (options, next) => {
  const answer: unknown = await next(options);
  if (options.method === 'POST' && /\/wp\/v2\/media(\?|$)/.test(options.path ?? '')) {
    const { id, media_type: type } = (answer ?? {}) as Record<string, unknown>;
    check(id, type);
  }
  return answer;
});

domReady(() => {
  // The grid and the picker.
  page.wp?.Uploader?.queue?.on('add', (file) =>
    file.on('change:uploading', () => check(file.id, file.get('type'))),
  );
  // "Add New", whose uploader is made when jQuery is ready.
  page.jQuery?.(() =>
    page.uploader?.bind?.('FileUploaded', (_uploader, file, { response }) =>
      check(Number(response), (file as { type: string }).type.split('/')[0]),
    ),
  );
});
