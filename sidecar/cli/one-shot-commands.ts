import { existsSync } from 'node:fs';
import path from 'node:path';
import { type Command, Option } from 'commander';
import { UsageError } from './exit.ts';
import { STANDARD_STREAM } from './input-files.ts';
import { defineOneShot, type Invocation } from './one-shot.ts';

const SAME_FORMAT: Record<string, string> = { jpg: 'jpeg', tif: 'tiff' };
const DEFAULT_TOOLS = ['metadata', 'dimensions', 'hash'];

const formatNamed = (word: string) => SAME_FORMAT[word.toLowerCase()] ?? word.toLowerCase();

function addOutputOptions(command: Command): void {
  command
    .option('-o, --output <file>', 'Where to write; its extension sets the format. - is standard output')
    .addOption(
      new Option(
        '-d, --out-dir <folder>',
        'Or the folder, for files named after their inputs (default .)',
      ).conflicts('output'),
    )
    .option('-f, --force', 'Replace existing files, but never an input')
    .option('--json', "Print the route's answer, with path for url, and not just the files' names");
}

/** Takes the format from the output's extension, so that no file is named as what it is not. */
function formatByExtension({ options: { output = '' }, fields, schemas }: Invocation<unknown>): void {
  const asked = fields.action === 'pdf' ? 'pdf' : (fields.format as string | undefined);
  const named = formatNamed(path.extname(output).slice(1));
  const formats = [...(schemas.format?.enum ?? []), 'pdf'].filter((word) => word !== 'auto');
  if (formats.includes(named)) {
    if (asked && formatNamed(asked) !== named)
      throw new UsageError(`${output} is no name for the format ${asked}.`);
    fields.format = named;
  } else if (named && !asked) {
    throw new UsageError(
      `The extension of ${output} is none of ${[...new Set(formats)].join(', ')}. Add --format.`,
    );
  }
}

async function addImages({ args, inputs }: Invocation<unknown>): Promise<void> {
  for (const file of args) await inputs.add('images', file);
}

export function defineRender(command: Command, env: NodeJS.ProcessEnv): Promise<void> {
  addOutputOptions(command);
  command
    .argument('[page]', 'An HTML file, - for standard input, or a URL. Not needed with --html or --template')
    .option('--css-file <file>', 'The field css, from a file')
    .option(
      '--assets <path>',
      'A file or a folder that the page uses; may be repeated',
      (value, earlier: string[] = []) => [...earlier, value],
    );

  return defineOneShot<{ cssFile?: string; assets?: string[] }>(command, env, {
    operation: 'h2i',
    async prepare(invocation) {
      const { args, options, fields, inputs } = invocation;
      const [page] = args;
      for (const [field, instead] of Object.entries({ html: 'the argument', css: '--css-file' })) {
        const text = fields[field];
        if (typeof text === 'string' && existsSync(text))
          throw new UsageError(`--${field} takes text, and ${text} is a file. Give it as ${instead}.`);
      }
      const isUrl = /^https?:\/\//i.test(page ?? '');
      if (isUrl) fields.url = page;
      else if (page !== undefined) await inputs.add('html', page);
      else if (!(fields.html ?? fields.url ?? fields.template))
        throw new UsageError('Name a page: an HTML file, - for standard input, or a URL.');
      if (options.cssFile !== undefined) await inputs.add('css', options.cssFile);
      const base = page && !isUrl && page !== STANDARD_STREAM ? path.dirname(page) : '.';
      for (const asset of options.assets ?? []) await inputs.addAssets(asset, base);

      formatByExtension(invocation);
      if (formatNamed((fields.format as string | undefined) ?? '') !== 'pdf') fields.action ??= 'image';
      else Object.assign(fields, { action: 'pdf', format: undefined });
    },
  });
}

export function defineImage(command: Command, env: NodeJS.ProcessEnv): Promise<void> {
  addOutputOptions(command);
  command
    .argument('<images...>', 'The pictures; - is standard input')
    .option('--watermarkImage <file>', 'A logo to lay over each picture')
    .addOption(new Option('--watermark-image <file>').hideHelp());

  return defineOneShot<{ watermarkImage?: string }>(command, env, {
    operation: 'image',
    async prepare(invocation) {
      const { options, fields, inputs } = invocation;
      if (fields.action === 'metadata' && options.output !== undefined)
        throw new UsageError('--action metadata prints JSON and makes no file for --output.');
      await addImages(invocation);
      if (options.watermarkImage !== undefined) await inputs.add('watermarkImage', options.watermarkImage);
      formatByExtension(invocation);
      fields.action ??= 'multitask';
      if (fields.format === 'pdf' && options.output !== undefined) fields.pdfMode ??= 'multi';
    },
  });
}

export function defineAnalyze(command: Command, env: NodeJS.ProcessEnv): Promise<void> {
  command
    .description(
      `${command.summary()}. It prints JSON. Without --tools it runs ${DEFAULT_TOOLS.join(', ')}, ` +
        'and similarity for several pictures.',
    )
    .argument('<images...>', 'The pictures; - is standard input')
    .addOption(new Option('--json').hideHelp());

  return defineOneShot(command, env, {
    operation: 'tools',
    async prepare(invocation) {
      const { args, fields } = invocation;
      await addImages(invocation);
      fields.action ??= 'multitask';
      fields.tools ??= args.length > 1 ? [...DEFAULT_TOOLS, 'similarity'] : DEFAULT_TOOLS;
    },
  });
}
