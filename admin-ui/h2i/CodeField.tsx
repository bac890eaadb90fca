import { useInstanceId } from '@wordpress/compose';
import { useEffect, useImperativeHandle, useRef } from '@wordpress/element';
import type { ReactElement, Ref } from 'react';
import { attachCodeEditor } from '../compat/code-editor';
import type { EditorSettings } from '../config';

export interface CodeHandle {
  /** Puts text at the cursor and returns the focus to the editor. */
  insert: (text: string) => void;
  /** Replaces all of the text, as an edit that the code editor can undo. */
  replace: (text: string) => void;
}

interface Props {
  label: string;
  initialValue: string;
  settings: EditorSettings;
  isVisible: boolean;
  onChange: (value: string) => void;
  handle?: Ref<CodeHandle>;
}

export function CodeField({
  label,
  initialValue,
  settings,
  isVisible,
  onChange,
  handle,
}: Props): ReactElement {
  const id = useInstanceId(CodeField, 'davix-h2i-code');
  const textarea = useRef<HTMLTextAreaElement>(null);
  const editor = useRef<CodeMirrorEditor>();
  const report = useRef(onChange);
  report.current = onChange;

  useEffect(() => {
    const attached = textarea.current ? attachCodeEditor(textarea.current, settings, label) : undefined;
    attached?.on('change', () => report.current(attached.getValue()));
    editor.current = attached;
    return () => attached?.toTextArea();
  }, [settings, label]);

  // CodeMirror measures nothing while it is hidden.
  useEffect(() => {
    if (isVisible) editor.current?.refresh();
  }, [isVisible]);

  useImperativeHandle(handle, () => ({
    replace: (text) => {
      if (editor.current) editor.current.setValue(text);
      else if (textarea.current) textarea.current.value = text;
      onChange(text);
    },
    insert: (text) => {
      const plain = textarea.current;
      if (editor.current) {
        editor.current.replaceSelection(text);
        editor.current.focus();
      } else if (plain) {
        plain.setRangeText(text, plain.selectionStart, plain.selectionEnd, 'end');
        plain.focus();
        onChange(plain.value);
      }
    },
  }));

  return (
    <div className="davix-h2i-code-field">
      <label htmlFor={id} onClick={() => editor.current?.focus()}>
        {label}
      </label>
      <div dir="ltr">
        <textarea
          ref={textarea}
          id={id}
          className="code"
          spellCheck={false}
          defaultValue={initialValue}
          onChange={({ target }) => onChange(target.value)}
        />
      </div>
    </div>
  );
}
