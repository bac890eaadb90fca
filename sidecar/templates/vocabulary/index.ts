import { AMOUNTS } from './amounts.ts';
import { CODES } from './codes.ts';
import { DATES } from './dates.ts';
import { LOGIC } from './logic.ts';
import { TEXT } from './text.ts';
import type { Word } from './word.ts';

/** The helpers that templates have besides Handlebars' own. */
export const WORDS: ReadonlyMap<string, Word> = new Map(
  Object.entries({ ...AMOUNTS, ...DATES, ...LOGIC, ...TEXT, ...CODES }),
);

export const PARTIALS: ReadonlyMap<string, string> = new Map([
  ['badge', '{{#if status}}{{badge status}}{{/if}}'],
  ['watermark', '{{watermark (default watermark "DEMO")}}'],
  [
    'brand',
    '{{#if @brand.logo}}<img class="logo" src="{{@brand.logo}}" alt="" data-optional>{{/if}}' +
      '{{#if @brand.name}}<span class="brand-name" dir="auto" data-fit="60%">{{@brand.name}}</span>{{/if}}',
  ],
]);
