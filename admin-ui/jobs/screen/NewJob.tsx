import { useState } from '@wordpress/element';
import { __ } from '@wordpress/i18n';
import type { ReactElement } from 'react';
import type { JobRequest } from '../../api/jobs';
import type { ImageSettings } from '../../api/routes';
import { OutputChoice } from '../../batch/OutputChoice';
import type { FieldValue, FieldValues, Output } from '../../config';
import { Fields } from '../../fields/Fields';
import { hasProblem } from '../../fields/values';
import { fieldsInUse, imageSettings } from '../../image/chip-fields';
import { ChipSettings } from '../../image/ChipSettings';
import { PresetBar } from '../../presets/PresetBar';
import { Launch } from './Launch';
import type { Screen } from './place';
import { FILTER_FIELDS, queryOf, queryProblem, TYPE_FIELDS } from './query';

const TASKS = [
  {
    type: 'image',
    label: __('Transform', 'davix-h2i'),
    help: __('Runs the same settings on every picture.', 'davix-h2i'),
  },
  {
    type: 'rerender',
    label: __('Re-render', 'davix-h2i'),
    help: __(
      'Makes each file again from its source, by its own recipe. A change that you turn on here is added to each recipe, and a field that you fill in wins over the recipe’s.',
      'davix-h2i',
    ),
  },
  {
    type: 'sizes',
    label: __('Regenerate sizes', 'davix-h2i'),
    help: __('Makes the thumbnail sizes that are registered today, and removes the others.', 'davix-h2i'),
  },
] as const;

type Type = (typeof TASKS)[number]['type'];

const NO_SETTINGS: ImageSettings = { chips: [], fields: {} };

export function NewJob({ screen }: { screen: Screen }): ReactElement {
  const { config } = screen;
  const defaults = config.defaults.image;
  const [type, setType] = useState<Type>('image');
  // Each task has its own form: a transform's defaults must not slip into every recipe.
  const [forms, setForms] = useState<Partial<Record<Type, ImageSettings>>>({ image: defaults });
  const [output, setOutput] = useState<Output>({ mode: defaults.mode, suffix: defaults.suffix });
  const [typedFilters, setFilters] = useState<FieldValues>({});
  const filters = { generated: type === 'rerender', ...typedFilters };
  const setFilter = (name: string, value?: FieldValue) => setFilters((all) => ({ ...all, [name]: value }));

  const form = forms[type] ?? NO_SETTINGS;
  const edit = (change: Partial<ImageSettings>) =>
    setForms((all) => ({ ...all, [type]: { ...(all[type] ?? NO_SETTINGS), ...change } }));
  const chips = config.chips.filter(({ name }) => form.chips.includes(name));
  const settings = imageSettings(chips, form.fields);
  const isValid = !hasProblem(fieldsInUse(chips, form.fields), form.fields);
  const request: JobRequest = {
    type,
    query: queryOf(filters),
    ...(chips.length > 0 && settings),
    ...(type === 'image' && { output }),
  };

  let problem = queryProblem(filters);
  if (!isValid) problem = __('Correct the marked field.', 'davix-h2i');
  if (type === 'image' && chips.length === 0) problem = __('Choose a change or a preset.', 'davix-h2i');

  return (
    <div className="davix-h2i-new-job">
      <section className="davix-h2i-card davix-h2i-new-job__task">
        <div className="davix-h2i-section">
          <h2>{__('What to do', 'davix-h2i')}</h2>
          <div className="davix-h2i-output">
            <div role="radiogroup" aria-label={__('What to do', 'davix-h2i')}>
              {TASKS.map((task) => (
                <label key={task.type}>
                  <input
                    type="radio"
                    name="davix-h2i-task"
                    checked={task.type === type}
                    onChange={() => setType(task.type)}
                  />
                  {task.label}
                </label>
              ))}
            </div>
          </div>
          <p className="davix-h2i-hint">{TASKS.find((task) => task.type === type)?.help}</p>
          {type === 'image' && <OutputChoice output={output} onChange={setOutput} />}
        </div>
        {type !== 'sizes' && (
          <div key={type}>
            <PresetBar
              type="image"
              settings={chips.length > 0 && isValid ? settings : undefined}
              onApply={edit}
            />
            <ChipSettings
              chips={config.chips}
              chosen={form.chips}
              values={form.fields}
              onChoose={(chosen) => edit({ chips: chosen })}
              onChange={(name, value) => edit({ fields: { ...form.fields, [name]: value } })}
            />
          </div>
        )}
      </section>
      <div className="davix-h2i-new-job__files">
        <section className="davix-h2i-card">
          <h2>{__('Which files', 'davix-h2i')}</h2>
          <p className="davix-h2i-hint">
            {__('With no filter: every image that you may edit, except SVGs.', 'davix-h2i')}
          </p>
          <fieldset className="davix-h2i-types">
            <legend>{__('Only these types', 'davix-h2i')}</legend>
            <Fields fields={TYPE_FIELDS} values={filters} onChange={setFilter} />
          </fieldset>
          <Fields fields={FILTER_FIELDS} values={filters} onChange={setFilter} />
        </section>
        <Launch screen={screen} request={request} problem={problem} />
      </div>
    </div>
  );
}
