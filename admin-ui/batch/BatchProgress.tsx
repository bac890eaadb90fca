import { Button } from '@wordpress/components';
import { useEffect, useRef } from '@wordpress/element';
import { __, _n, sprintf } from '@wordpress/i18n';
import type { ReactElement } from 'react';
import { SizeChange } from '../components/FileFacts';
import { BatchItem } from './BatchItem';
import type { Batch } from './useBatch';

function headline({ items, phase }: Batch): string {
  const count = (status: string) => items.filter((item) => item.status === status).length;
  const [done, failed, waiting] = [count('done'), count('failed'), count('waiting')];
  if (phase === 'stopping') return __('Stopping after this file…', 'davix-h2i');
  if (phase === 'running') {
    const current = Math.min(done + failed + 1, items.length);
    return sprintf(
      /* translators: 1: the position of the current file, 2: the number of files. */
      __('Saving %1$d of %2$d…', 'davix-h2i'),
      current,
      items.length,
    );
  }
  const skipped = items.filter((item) => item.status === 'done' && item.result.skipped).length;
  const saved = done - skipped;
  return [
    saved &&
      sprintf(
        /* translators: %d: a number of files. */
        _n('%d file saved.', '%d files saved.', saved, 'davix-h2i'),
        saved,
      ),
    skipped &&
      sprintf(
        /* translators: %d: a number of files. */
        _n('%d file was left as it was.', '%d files were left as they were.', skipped, 'davix-h2i'),
        skipped,
      ),
    failed &&
      sprintf(
        /* translators: %d: a number of files. */
        _n('%d file failed.', '%d files failed.', failed, 'davix-h2i'),
        failed,
      ),
    waiting &&
      sprintf(
        /* translators: %d: a number of files. */
        _n('%d file was not started.', '%d files were not started.', waiting, 'davix-h2i'),
        waiting,
      ),
  ]
    .filter(Boolean)
    .join(' ');
}

interface Props {
  batch: Batch;
  /** Whether each result is a version of its source, so that their sizes are worth comparing. */
  showsSaving?: boolean;
  onClose: () => void;
}

export function BatchProgress({ batch, showsSaving = false, onClose }: Props): ReactElement | null {
  const { items, phase } = batch;
  const hasEnded = phase === 'ended';
  const isIdle = phase === 'idle';
  const heading = useRef<HTMLHeadingElement>(null);
  // Each of these steps removes the button that had the focus.
  useEffect(() => heading.current?.focus(), [hasEnded, isIdle]);
  if (isIdle) return null;

  const results = items.flatMap((item) => (item.status === 'done' ? [item.result] : []));
  const failed = items.filter((item) => item.status === 'failed').length;
  const before = results.reduce((sum, result) => sum + (result.original_bytes ?? 0), 0);
  const after = results.reduce((sum, result) => sum + result.bytes, 0);

  return (
    <div className="davix-h2i-batch">
      <div className="davix-h2i-batch__summary">
        <h2 ref={heading} tabIndex={-1} aria-live="polite">
          {headline(batch)}
        </h2>
        {showsSaving && results.length > 1 && <SizeChange before={before} after={after} />}
        <progress
          aria-label={__('Progress', 'davix-h2i')}
          max={items.length}
          value={results.length + failed}
        />
      </div>
      <ul className="davix-h2i-batch__items" tabIndex={0} aria-label={__('Files', 'davix-h2i')}>
        {items.map((item, index) => (
          <BatchItem key={index} item={item} hasEnded={hasEnded} showsSaving={showsSaving} />
        ))}
      </ul>
      {/* Keyed, or the focus of Stop would pass to whichever button takes its place. */}
      <div className="davix-h2i-footer" key={String(hasEnded)}>
        {hasEnded ? (
          <>
            <Button variant="tertiary" onClick={batch.dismiss}>
              {__('Back to editing', 'davix-h2i')}
            </Button>
            {results.length < items.length && (
              <Button variant="secondary" onClick={batch.resume}>
                {results.length + failed < items.length
                  ? __('Continue', 'davix-h2i')
                  : __('Retry the failed', 'davix-h2i')}
              </Button>
            )}
            <Button variant="primary" onClick={onClose}>
              {__('Done', 'davix-h2i')}
            </Button>
          </>
        ) : (
          <Button variant="secondary" aria-disabled={phase === 'stopping'} onClick={batch.stop}>
            {__('Stop', 'davix-h2i')}
          </Button>
        )}
      </div>
    </div>
  );
}
