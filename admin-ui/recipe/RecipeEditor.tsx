import { __ } from '@wordpress/i18n';
import type { ReactElement } from 'react';
import type { Attachment } from '../api/routes';
import type { Config } from '../config';
import { Fields } from '../fields/Fields';
import { CodeField } from '../h2i/CodeField';
import { pageFields } from '../h2i/page-fields';
import { ChipSettings } from '../image/ChipSettings';
import { legibleFontSize } from '../image/watermark-size';
import type { RecipeForm } from './changes';

interface Props {
  config: Config;
  /** The file that the recipe has made. */
  attachment: Attachment;
  form: RecipeForm;
  isVisible: boolean;
  onChange: (form: RecipeForm) => void;
}

export function RecipeEditor({ config, attachment, form, isVisible, onChange }: Props): ReactElement {
  const { render } = form;
  const choose = (chosen: string[]) => {
    // A watermark that the recipe already has keeps its size.
    const isNewStamp = chosen.includes('watermark') && !('watermarkFontSize' in form.values);
    const size = isNewStamp && { watermarkFontSize: legibleFontSize([attachment], [], {}) };
    onChange({ ...form, chosen, values: { ...form.values, ...size } });
  };
  return (
    <>
      {render && (
        <div className="davix-h2i-section">
          <CodeField
            label={__('HTML', 'davix-h2i')}
            initialValue={render.html}
            settings={config.codeEditor.html}
            isVisible={isVisible}
            onChange={(html) => onChange({ ...form, render: { ...render, html } })}
          />
          <CodeField
            label={__('CSS', 'davix-h2i')}
            initialValue={render.css}
            settings={config.codeEditor.css}
            isVisible={isVisible}
            onChange={(css) => onChange({ ...form, render: { ...render, css } })}
          />
          <Fields
            fields={pageFields(render.page)}
            values={render.page}
            onChange={(name, value) =>
              onChange({ ...form, render: { ...render, page: { ...render.page, [name]: value } } })
            }
          />
        </div>
      )}
      {render?.page.format !== 'pdf' && (
        <ChipSettings
          chips={config.chips}
          chosen={form.chosen}
          values={form.values}
          onChoose={choose}
          onChange={(name, value) => onChange({ ...form, values: { ...form.values, [name]: value } })}
        />
      )}
    </>
  );
}
