import * as element from '@wordpress/element';
import type { ReactElement } from 'react';

/** WordPress 6.1 has React 17, which lacks `createRoot`; React 18 complains about `render`. */
export function mount(app: ReactElement, container: Element): void {
  if (typeof element.createRoot === 'function') {
    element.createRoot(container).render(app);
  } else {
    element.render(app, container);
  }
}
