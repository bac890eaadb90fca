import { Spinner } from '@wordpress/components';
import { __, sprintf } from '@wordpress/i18n';
import type { ReactElement } from 'react';
import type { Generated } from '../api/routes';
import { FileFacts, SizeChange } from '../components/FileFacts';
import { Thumbnail } from '../components/Thumbnail';
import { nameOf } from '../text/files';
import type { Item } from './useBatch';

function outcome({ skipped, id, attachment_id }: Generated): string {
  if (skipped) return __('Left as it was', 'davix-h2i');
  return attachment_id === id ? __('Replaced', 'davix-h2i') : __('Added to the library', 'davix-h2i');
}

interface Props {
  item: Item;
  hasEnded: boolean;
  showsSaving: boolean;
}

export function BatchItem({ item, hasEnded, showsSaving }: Props): ReactElement {
  const name = item.attachment ? nameOf(item.attachment) : item.title || __('New file', 'davix-h2i');
  const result = item.status === 'done' ? item.result : undefined;
  return (
    <li className={`davix-h2i-item is-${item.status}`}>
      <Thumbnail attachment={item.attachment} />
      <div className="davix-h2i-item__text">
        <strong>
          <bdi>{name}</bdi>
        </strong>
        {item.status === 'waiting' && (
          <p>{hasEnded ? __('Not started', 'davix-h2i') : __('Waiting', 'davix-h2i')}</p>
        )}
        {item.status === 'working' && <p>{__('Working…', 'davix-h2i')}</p>}
        {item.status === 'failed' && (
          <p className="davix-h2i-item__error">
            {sprintf(
              /* translators: %s: the reason. */
              __('Failed: %s', 'davix-h2i'),
              item.error,
            )}
          </p>
        )}
        {result && (
          <p>
            {outcome(result)}
            {' · '}
            <FileFacts {...result} />{' '}
            {showsSaving && !result.skipped && (
              <SizeChange before={result.original_bytes} after={result.bytes} />
            )}
          </p>
        )}
        {result?.warnings.map((warning, index) => (
          <p key={index} className="davix-h2i-item__warning">
            <bdi>{warning}</bdi>
          </p>
        ))}
      </div>
      {item.status === 'working' && <Spinner />}
      {result && (
        <a href={result.edit_url} target="_blank" rel="noreferrer">
          {__('View details', 'davix-h2i')}
          <span className="screen-reader-text">
            {' '}
            {sprintf(
              /* translators: %s: an attachment's title. */
              __('of %s (opens in a new tab)', 'davix-h2i'),
              name,
            )}
          </span>
        </a>
      )}
    </li>
  );
}
