import { speak } from '@wordpress/a11y';
import { __ } from '@wordpress/i18n';
import { errorMessage } from '../api/request';
import { testConnection } from '../api/routes';

export function enhanceConnectionTest(button: HTMLButtonElement): void {
  const result = document.getElementById('davix-h2i-connection-result');
  if (!result) return;
  const isLive = result.matches('[role="status"], [aria-live]');
  const show = (kind: 'info' | 'success' | 'error', ...lines: string[]) => {
    const notice = Object.assign(document.createElement('div'), {
      className: `notice inline notice-${kind}`,
    });
    notice.append(...lines.map((textContent) => Object.assign(document.createElement('p'), { textContent })));
    result.replaceChildren(notice);
    if (!isLive) speak(lines.join(' '));
  };

  let hasUnsaved = false;
  document.querySelector('form[action$="options.php"]')?.addEventListener('input', () => (hasUnsaved = true));

  let isTesting = false;
  const test = async () => {
    isTesting = true;
    show('info', __('Testing…', 'davix-h2i'));
    const { ok, message } = await testConnection().catch((error) => ({
      ok: false,
      message: errorMessage(error),
    }));
    const reminder = __('This tested the saved settings. Save your changes to test them.', 'davix-h2i');
    show(ok ? 'success' : 'error', message, ...(hasUnsaved ? [reminder] : []));
    isTesting = false;
  };
  button.addEventListener('click', (event) => {
    event.preventDefault();
    if (!isTesting) void test();
  });
}
