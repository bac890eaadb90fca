import { __, sprintf } from '@wordpress/i18n';

/** Puts the browser's colour picker beside a field that holds a colour, and may be empty. */
export function enhanceColorField(input: HTMLInputElement): void {
  const picker = Object.assign(document.createElement('input'), { type: 'color' });
  picker.setAttribute(
    'aria-label',
    sprintf(
      /* translators: %s: the name of a color field. */
      __('Pick: %s', 'davix-h2i'),
      input.labels?.[0]?.textContent ?? '',
    ),
  );
  Object.assign(picker.style, {
    marginInlineStart: '6px',
    verticalAlign: 'top',
    padding: '2px',
    cursor: 'pointer',
  });
  input.after(picker);

  const show = () => {
    const color = input.value.trim().replace(/^#(\w)(\w)(\w)$/, '#$1$1$2$2$3$3');
    picker.value = /^#[\da-f]{6}$/i.test(color) ? color : '#ffffff';
  };
  picker.addEventListener('input', () => (input.value = picker.value));
  input.addEventListener('input', show);
  show();
}
