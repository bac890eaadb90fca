import { useState } from '@wordpress/element';
import { __ } from '@wordpress/i18n';
import type { ReactElement } from 'react';
import { generateImage, previewImage, type Attachment, type ImageRequest } from '../api/routes';
import { PREVIEW_DELAY_MS, useAnswer } from '../api/useAnswer';
import { BatchProgress } from '../batch/BatchProgress';
import { SaveBar } from '../batch/SaveBar';
import { useBatch } from '../batch/useBatch';
import { Filmstrip } from '../components/Filmstrip';
import { ErrorNotice, Warnings } from '../components/notices';
import { Workspace } from '../components/Workspace';
import type { Chip, FieldValues, Output } from '../config';
import { Fields } from '../fields/Fields';
import { hasProblem, valuesToSend } from '../fields/values';
import { useDraft, type TabProps } from '../modal/studio';
import { BeforeAfter } from './BeforeAfter';
import { Chips } from './Chips';
import { ChipSection } from './ChipSection';
import { isMeantToShrink } from './shrinking';
import { SHAPE_FIELD, useCrops } from './useCrops';

/** Fields that mean something only beside another's value. */
const APPLIES_WHEN: Record<string, (values: FieldValues) => unknown> = {
  coverPosition: (values) => values.resizeMode === 'cover',
  watermarkFontSize: (values) => values.watermarkText,
  watermarkColor: (values) => values.watermarkText,
  watermarkScale: (values) => values.watermarkImage,
};

/** `version` is only there to make a replaced file a new question. */
const askPreview = ({ request }: { request: ImageRequest; version: string }, signal: AbortSignal) =>
  previewImage(request, signal);

export function ImageTab({ studio, attachments }: TabProps): ReactElement | null {
  const { config } = studio;
  const defaults = config.defaults.image;
  const [chosen, setChosen] = useDraft(studio, 'image.chips', defaults.chips);
  const [values, setValues] = useDraft<FieldValues>(studio, 'image.fields', { ...defaults.fields });
  const [newest, setNewest] = useState<string>();
  const [shownId, setShownId] = useState<number>();
  const crops = useCrops(defaults.fields);
  const batch = useBatch(studio);

  const chips = config.chips.filter((chip) => chosen.includes(chip.name));
  const fieldsOf = (chip: Chip) =>
    chip.fields.filter(({ name }) => !APPLIES_WHEN[name] || APPLIES_WHEN[name](values));
  const fields = chips.flatMap(fieldsOf);
  const valuesFor = (attachment: Attachment) => ({ ...values, ...crops.valuesOf(attachment) });
  const requestFor = (attachment: Attachment): ImageRequest => ({
    ids: [attachment.id],
    chips: chips.map((chip) => chip.name),
    fields: valuesToSend(fields, valuesFor(attachment)),
  });

  const shown = attachments.find(({ id }) => id === shownId) ?? attachments[0];
  const isValid = !shown || !hasProblem(fields, valuesFor(shown));
  const isReady = config.connected && chips.length > 0 && isValid;
  const isEditing = batch.phase === 'idle';
  const { last, error, isLoading, retry } = useAnswer(
    shown && isReady && isEditing ? { request: requestFor(shown), version: shown.url } : null,
    askPreview,
    PREVIEW_DELAY_MS,
  );
  if (!shown) return null;
  const preview = last?.question.version === shown.url ? last.value : undefined;

  const toggle = (name: string) => {
    setChosen(chosen.includes(name) ? chosen.filter((other) => other !== name) : [...chosen, name]);
    setNewest(name);
  };
  const save = (output: Output) =>
    batch.start(
      attachments.map((attachment) => {
        const request = requestFor(attachment);
        // A single result was seen in the preview; among several, a larger one would go unnoticed.
        const only_if_smaller =
          attachments.length > 1 && output.mode === 'replace' && isMeantToShrink(request);
        return { attachment, run: () => generateImage(request, { ...output, only_if_smaller }) };
      }),
    );

  const cropFields = (chip: Chip) => (
    <>
      <Fields
        fields={[SHAPE_FIELD, ...chip.fields]}
        values={{ ...crops.valuesOf(shown), shape: crops.shape }}
        onChange={(name, value) =>
          name === 'shape' ? crops.setShape(String(value)) : crops.change(shown, { [name]: value })
        }
      />
      {attachments.length > 1 && (
        <p className="davix-h2i-hint">
          {__(
            'The shape applies to all pictures. Each has its own box: choose a thumbnail to adjust it.',
            'davix-h2i',
          )}
        </p>
      )}
    </>
  );

  let hint: string = __('No preview.', 'davix-h2i');
  if (chips.length === 0) hint = __('Choose a change to see its result here.', 'davix-h2i');
  if (!isValid) hint = __('Correct the marked field to see the result.', 'davix-h2i');

  return (
    <>
      <Workspace
        hidden={!isEditing}
        controls={
          <>
            <Chips chips={config.chips} chosen={chosen} onToggle={toggle} />
            <div className="davix-h2i-sections">
              {chips.map((chip) => (
                <ChipSection key={chip.name} chip={chip} isNew={chip.name === newest}>
                  {chip.name === 'crop' ? (
                    cropFields(chip)
                  ) : (
                    <Fields
                      fields={fieldsOf(chip)}
                      values={values}
                      onChange={(name, value) => setValues((all) => ({ ...all, [name]: value }))}
                    />
                  )}
                </ChipSection>
              ))}
            </div>
          </>
        }
        stage={
          <>
            <BeforeAfter
              attachment={shown}
              preview={preview}
              isLoading={isLoading}
              hint={hint}
              crops={chosen.includes('crop') ? crops : undefined}
            />
            {error && <ErrorNotice message={error} onRetry={retry} />}
            <Warnings warnings={preview?.warnings ?? []} />
            <Filmstrip attachments={attachments} shownId={shown.id} onShow={setShownId} />
          </>
        }
        footer={
          <SaveBar
            count={attachments.length}
            defaults={defaults}
            isReady={isReady}
            isShown={isEditing}
            onSave={save}
          />
        }
      />
      <BatchProgress batch={batch} showsSaving onClose={studio.close} />
    </>
  );
}
