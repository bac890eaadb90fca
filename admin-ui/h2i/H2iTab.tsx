import { useRef, useState } from '@wordpress/element';
import { __ } from '@wordpress/i18n';
import type { ReactElement } from 'react';
import {
  generateRender,
  previewRender,
  type Attachment,
  type RenderRequest,
  type RenderSettings,
} from '../api/routes';
import { PREVIEW_DELAY_MS, useAnswer } from '../api/useAnswer';
import { BatchProgress } from '../batch/BatchProgress';
import { JobRun } from '../batch/JobRun';
import { SaveBar } from '../batch/SaveBar';
import { useBatch } from '../batch/useBatch';
import { useJobRun } from '../batch/useJobRun';
import { Filmstrip } from '../components/Filmstrip';
import { ErrorNotice, Warnings } from '../components/notices';
import { Workspace } from '../components/Workspace';
import type { FieldValues, Output } from '../config';
import { valuesToSend } from '../fields/values';
import { useDraft, type TabProps } from '../modal/studio';
import { PresetBar } from '../presets/PresetBar';
import { CodeField, type CodeHandle } from './CodeField';
import { pageFields, SERVER_PAGE } from './page-fields';
import { PageSettings } from './PageSettings';
import { whyNotRender } from './problems';
import { RenderPreview } from './RenderPreview';

/** `version` is only there to make a replaced file a new question. */
const askPreview = ({ request }: { request: RenderRequest; version?: string }, signal: AbortSignal) =>
  previewRender(request, signal);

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
  const cssEditor = useRef<CodeHandle>(null);
  const batch = useBatch(studio);
  const jobRun = useJobRun(studio);

  const settings = { html, css, ...valuesToSend(pageFields(page), page) } as RenderSettings;
  const requestFor = (attachment?: Attachment): RenderRequest => ({
    attachment_id: attachment?.id,
    ...settings,
  });

  const shown = attachments.find(({ id }) => id === shownId) ?? attachments[0];
  const problem = whyNotRender(html, css, page, config.limits.h2iPayloadKb);
  const isReady = config.connected && !problem;
  const isEditing = batch.phase === 'idle' && !jobRun.job;
  const { last, error, isLoading, retry } = useAnswer(
    isReady && isEditing && isActive ? { request: requestFor(shown), version: shown?.url } : null,
    askPreview,
    PREVIEW_DELAY_MS,
  );

  const save = (output: Output, title?: string) => {
    if (attachments.length > 1) {
      jobRun.start({ type: 'h2i', ids: attachments.map(({ id }) => id), ...settings, output });
      return;
    }
    const request = { ...requestFor(shown), title };
    batch.start([{ attachment: shown, title, run: () => generateRender(request, output) }]);
  };
  const applyPreset = ({ html: presetHtml, css: presetCss = '', ...presetPage }: Partial<RenderSettings>) => {
    htmlEditor.current?.replace(presetHtml ?? '');
    cssEditor.current?.replace(presetCss);
    setPage({ ...SERVER_PAGE, ...presetPage });
  };

  const isVisible = isActive && isEditing;
  return (
    <>
      <Workspace
        hidden={!isEditing}
        controls={
          <>
            <PresetBar type="h2i" settings={problem ? undefined : settings} onApply={applyPreset} />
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
              handle={cssEditor}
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
            {jobRun.error && <ErrorNotice message={jobRun.error} />}
            <Warnings warnings={last?.value.warnings ?? []} />
            <Filmstrip attachments={attachments} shownId={shown?.id} onShow={setShownId} />
          </>
        }
        footer={
          <SaveBar
            count={attachments.length}
            defaults={defaults}
            noReplace={whyNotReplace(attachments, page)}
            isReady={isReady && !jobRun.isStarting}
            isShown={isEditing}
            onSave={save}
          />
        }
      />
      <BatchProgress batch={batch} onClose={studio.close} />
      <JobRun run={jobRun} studio={studio} />
    </>
  );
}
