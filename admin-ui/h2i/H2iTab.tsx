import { useRef, useState } from '@wordpress/element';
import { __, sprintf } from '@wordpress/i18n';
import type { ReactElement } from 'react';
import { generateRender, previewRender, type Attachment, type RenderRequest } from '../api/routes';
import { PREVIEW_DELAY_MS, useAnswer } from '../api/useAnswer';
import { BatchProgress } from '../batch/BatchProgress';
import { SaveBar } from '../batch/SaveBar';
import { useBatch } from '../batch/useBatch';
import { Filmstrip } from '../components/Filmstrip';
import { ErrorNotice, Warnings } from '../components/notices';
import { Workspace } from '../components/Workspace';
import type { FieldValues, Output } from '../config';
import { hasProblem, valuesToSend } from '../fields/values';
import { useDraft, type TabProps } from '../modal/studio';
import { formatBytes } from '../text/numbers';
import { CodeField, type CodeHandle } from './CodeField';
import { pageFields } from './page-fields';
import { PageSettings } from './PageSettings';
import { RenderPreview } from './RenderPreview';

/** `version` is only there to make a replaced file a new question. */
const askPreview = ({ request }: { request: RenderRequest; version?: string }, signal: AbortSignal) =>
  previewRender(request, signal);

function whyNotRender(html: string, css: string, page: FieldValues, limitKb: number): string | undefined {
  if (!html.trim()) return __('Write some HTML to see it here.', 'davix-h2i');
  if (!page.width || !page.height) return __('Enter a width and a height.', 'davix-h2i');
  if (hasProblem(pageFields(page), page))
    return __('Correct the marked field to see the result.', 'davix-h2i');
  const bytes = new Blob([html, css]).size;
  if (bytes <= limitKb * 1024) return undefined;
  return sprintf(
    /* translators: 1, 2: file sizes. */
    __('The HTML and CSS come to %1$s, and this site allows %2$s.', 'davix-h2i'),
    formatBytes(bytes),
    formatBytes(limitKb * 1024),
  );
}

function whyNotReplace(attachments: Attachment[], { format }: FieldValues): string | undefined {
  const isSameKind = ({ mime, is_image }: Attachment) =>
    format === 'pdf' ? mime === 'application/pdf' : is_image;
  return attachments.every(isSameKind)
    ? undefined
    : __('Only an image replaces an image, and only a PDF a PDF.', 'davix-h2i');
}

export function H2iTab({ studio, attachments, isActive }: TabProps): ReactElement {
  const { config } = studio;
  const defaults = config.defaults.h2i;
  const [html, setHtml] = useDraft(studio, 'h2i.html', defaults.html);
  const [css, setCss] = useDraft(studio, 'h2i.css', defaults.css);
  const { width, height, format } = defaults;
  const [page, setPage] = useDraft<FieldValues>(studio, 'h2i.page', { width, height, format });
  const [shownId, setShownId] = useState<number>();
  const htmlEditor = useRef<CodeHandle>(null);
  const batch = useBatch(studio);

  const requestFor = (attachment?: Attachment) =>
    ({ attachment_id: attachment?.id, html, css, ...valuesToSend(pageFields(page), page) }) as RenderRequest;

  const shown = attachments.find(({ id }) => id === shownId) ?? attachments[0];
  const problem = whyNotRender(html, css, page, config.limits.h2iPayloadKb);
  const isReady = config.connected && !problem;
  const isEditing = batch.phase === 'idle';
  const { last, error, isLoading, retry } = useAnswer(
    isReady && isEditing && isActive ? { request: requestFor(shown), version: shown?.url } : null,
    askPreview,
    PREVIEW_DELAY_MS,
  );

  const save = (output: Output, title?: string) =>
    batch.start(
      (attachments.length > 0 ? attachments : [undefined]).map((attachment) => {
        const request = { ...requestFor(attachment), title };
        return { attachment, title, run: () => generateRender(request, output) };
      }),
    );

  const isVisible = isActive && isEditing;
  return (
    <>
      <Workspace
        hidden={!isEditing}
        controls={
          <>
            <CodeField
              label={__('HTML', 'davix-h2i')}
              handle={htmlEditor}
              initialValue={html}
              settings={config.codeEditor.html}
              isVisible={isVisible}
              onChange={setHtml}
            />
            <div
              className="davix-h2i-tokens"
              role="group"
              aria-label={__('Insert a token into the HTML', 'davix-h2i')}
            >
              <span aria-hidden>{__('Insert:', 'davix-h2i')}</span>
              {config.tokens.map(({ token, label }) => (
                <button
                  key={token}
                  type="button"
                  title={token}
                  onClick={() => htmlEditor.current?.insert(token)}
                >
                  {label}
                </button>
              ))}
            </div>
            <CodeField
              label={__('CSS', 'davix-h2i')}
              initialValue={css}
              settings={config.codeEditor.css}
              isVisible={isVisible}
              onChange={setCss}
            />
          </>
        }
        stage={
          <>
            <PageSettings presets={config.sizePresets} page={page} onChange={setPage} />
            <RenderPreview
              preview={last?.value}
              isLoading={isLoading}
              hint={problem ?? __('No preview.', 'davix-h2i')}
            />
            {error && <ErrorNotice message={error} onRetry={retry} />}
            <Warnings warnings={last?.value.warnings ?? []} />
            <Filmstrip attachments={attachments} shownId={shown?.id} onShow={setShownId} />
          </>
        }
        footer={
          <SaveBar
            count={attachments.length}
            defaults={defaults}
            noReplace={whyNotReplace(attachments, page)}
            isReady={isReady}
            isShown={isEditing}
            onSave={save}
          />
        }
      />
      <BatchProgress batch={batch} onClose={studio.close} />
    </>
  );
}
