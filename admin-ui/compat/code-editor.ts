import type { EditorSettings } from '../config';

/** Turns a textarea into WordPress's CodeMirror, unless the user turned highlighting off. */
export function attachCodeEditor(
  textarea: HTMLTextAreaElement,
  settings: EditorSettings,
  label: string,
): CodeMirrorEditor | undefined {
  if (!settings || !window.wp.codeEditor) return undefined;
  // The linters take {{tokens}} and modern CSS for mistakes.
  const { codemirror: editor } = window.wp.codeEditor.initialize(textarea, {
    ...settings,
    codemirror: { ...settings.codemirror, lint: false, gutters: [] },
  });

  const input = editor.getInputField();
  input.setAttribute('aria-label', label);
  if (input.isContentEditable) {
    input.setAttribute('role', 'textbox');
    input.setAttribute('aria-multiline', 'true');
    input.tabIndex = 0;
  }

  const wrapper = editor.getWrapperElement();
  // Tab moves on as in any other field, so the editor is no keyboard trap.
  wrapper.addEventListener(
    'keydown',
    (event) => {
      if (event.key === 'Tab' && !editor.state.completionActive) event.stopPropagation();
    },
    { capture: true },
  );
  // WordPress's other editors teach Escape, then Tab. That habit must not close the modal.
  wrapper.addEventListener('keydown', (event) => {
    if (event.key === 'Escape') event.preventDefault();
  });
  return editor;
}
