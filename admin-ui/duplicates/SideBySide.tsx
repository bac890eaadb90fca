import { Button, Modal } from '@wordpress/components';
import { useState } from '@wordpress/element';
import { __ } from '@wordpress/i18n';
import type { ReactElement, ReactNode, UIEvent } from 'react';

interface Props {
  footer: ReactNode;
  onClose: () => void;
  children: ReactNode;
}

const FRAME = '.davix-h2i-member__picture';

/** Enlarged pictures show the same part, as far as their shapes allow. */
function scrollInStep({ target, currentTarget }: UIEvent): void {
  if (!(target instanceof Element) || !target.matches(`${FRAME}:is(:hover, :focus)`)) return;
  const share = (at: number, room: number) => (room > 0 ? at / room : 0);
  const x = share(target.scrollLeft, target.scrollWidth - target.clientWidth);
  const y = share(target.scrollTop, target.scrollHeight - target.clientHeight);
  for (const frame of currentTarget.querySelectorAll(FRAME)) {
    if (frame !== target) {
      frame.scrollTo(
        x * (frame.scrollWidth - frame.clientWidth),
        y * (frame.scrollHeight - frame.clientHeight),
      );
    }
  }
}

export function SideBySide({ footer, onClose, children }: Props): ReactElement {
  const [isZoomed, setZoomed] = useState(false);
  return (
    <Modal
      title={__('Side by side', 'davix-h2i')}
      className="davix-h2i-side-by-side"
      onRequestClose={onClose}
    >
      <div className="davix-h2i-studio">
        <ul
          className={`davix-h2i-members is-large ${isZoomed ? 'is-zoomed' : ''}`}
          onScrollCapture={scrollInStep}
        >
          {children}
        </ul>
        <footer>
          <Button variant="secondary" aria-pressed={isZoomed} onClick={() => setZoomed(!isZoomed)}>
            {__('Zoom in', 'davix-h2i')}
          </Button>
          <p className="davix-h2i-hint">
            {__('Every use of a ticked copy will show the kept picture. This can be undone.', 'davix-h2i')}
          </p>
          {footer}
        </footer>
      </div>
    </Modal>
  );
}
