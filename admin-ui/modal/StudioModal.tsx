import { Modal, Notice, Spinner } from '@wordpress/components';
import { useEffect, useRef, useState } from '@wordpress/element';
import { __ } from '@wordpress/i18n';
import type { ReactElement } from 'react';
import { getAttachments } from '../api/routes';
import { useAnswer } from '../api/useAnswer';
import { ErrorNotice } from '../components/notices';
import { pickImages } from '../library/picker';
import { refreshLibrary } from '../library/refresh';
import type { Studio } from './studio';
import { TabbedPanels } from './TabbedPanels';

interface Props extends Pick<Studio, 'config' | 'drafts' | 'close'> {
  initialIds: number[];
}

function NotConnected({ settingsUrl }: { settingsUrl: string | null }): ReactElement {
  return (
    <Notice status="warning" isDismissible={false}>
      {__('H2I Studio is not connected to its sidecar yet.', 'davix-h2i')}{' '}
      {settingsUrl ? (
        <a href={settingsUrl}>{__('Enter its address and key in the settings.', 'davix-h2i')}</a>
      ) : (
        __('Ask an administrator to set it up.', 'davix-h2i')
      )}
    </Notice>
  );
}

const askBeforeLeaving = (event: Event) => event.preventDefault();

export function StudioModal({ config, drafts, initialIds, close }: Props): ReactElement {
  const [ids, setIds] = useState(initialIds);
  const [isSaving, setSaving] = useState(false);
  const selection = useAnswer(ids, getAttachments);

  // The tabs hold the user's results, so they outlast a failed reload of the selection.
  const known = useRef(selection.last?.value);
  const attachments = (known.current = selection.last?.value ?? known.current);

  const overlay = useRef<HTMLDivElement>(null);
  useEffect(() => {
    // New files can remove the control that had the focus, and the keyboard would be left outside.
    if (document.activeElement === document.body) {
      overlay.current?.querySelector<HTMLElement>('[role="dialog"]')?.focus();
    }
  }, [attachments]);

  const studio: Studio = {
    config,
    drafts,
    close,
    addImages: () =>
      void pickImages(__('Choose images', 'davix-h2i'), true).then((picked) =>
        setIds([...new Set([...(attachments ?? []).map(({ id }) => id), ...picked])]),
      ),
    whileSaving: async (save) => {
      setSaving(true);
      window.addEventListener('beforeunload', askBeforeLeaving);
      const saved = await save();
      window.removeEventListener('beforeunload', askBeforeLeaving);
      setSaving(false);

      const replaced = saved.filter((item) => item.attachment_id === item.id).map((item) => item.id);
      const added = saved.filter((item) => item.attachment_id !== item.id).map((item) => item.attachment_id);
      if (replaced.length > 0) selection.retry();
      if (saved.length > 0) void refreshLibrary({ added, replaced });
    },
  };

  return (
    <Modal
      ref={overlay}
      title={__('H2I Studio', 'davix-h2i')}
      className="davix-h2i-modal"
      overlayClassName="davix-h2i-overlay"
      // The default class belongs to the attachment details too, which may stay open below.
      bodyOpenClassName="davix-h2i-is-open"
      shouldCloseOnClickOutside={false}
      shouldCloseOnEsc={!isSaving}
      isDismissible={!isSaving}
      onRequestClose={close}
    >
      <div className="davix-h2i-studio">
        {!config.connected && <NotConnected settingsUrl={config.settingsUrl} />}
        {selection.error && <ErrorNotice message={selection.error} onRetry={selection.retry} />}
        {attachments && <TabbedPanels studio={studio} attachments={attachments} isSaving={isSaving} />}
        {!attachments && selection.isLoading && (
          <div className="davix-h2i-empty" role="status">
            <Spinner />
            {__('Loading…', 'davix-h2i')}
          </div>
        )}
      </div>
    </Modal>
  );
}
