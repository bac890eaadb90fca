import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { onTestFinished } from 'vitest';

export const pdfText = (input: Buffer) =>
  execFileSync('pdftotext', ['-', '-'], { input }).toString().replace(/\s+/g, ' ').trim();

/** Fills its page with the variable `picture`, over the colour `colour`. */
export const SWATCH = {
  html: '<div>{{#if picture}}<img src="{{picture}}">{{/if}}</div>',
  css: 'div, img { display: block; width: 100vw; height: 100vh } div { background: {{colour}} }',
  width: 120,
  height: 80,
  format: 'png',
};

/** Saves a template for the rest of this test. */
export async function saveTemplate(wp, fields: object, user = wp.admin) {
  const template = await wp.call(
    'templates',
    { name: `Test ${randomBytes(4).toString('hex')}`, ...fields },
    user,
  );
  onTestFinished(() => wp.rest(wp.admin, `templates/${template.id}`, undefined, { method: 'DELETE' }));
  return template;
}
