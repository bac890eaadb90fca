import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { GettextExtractor, JsExtractors } from 'gettext-extractor';
import PO from 'pofile';
import { WP_Pot } from 'wp-pot';
import { listFiles } from './file-trees.ts';
import { BUILT_PLUGIN, ROOT } from './paths.ts';

type Message = ReturnType<GettextExtractor['getMessages']>[number];

/** Where each of WordPress's translation functions has its arguments. */
const FUNCTIONS = {
  __: { text: 0 },
  _x: { text: 0, context: 1 },
  _n: { text: 0, textPlural: 1 },
  _nx: { text: 0, textPlural: 1, context: 3 },
};

/** Its parsers give null for a missing plural or context, which the template does not take. */
function add(template: GettextExtractor, message: Message): void {
  template.addMessage({
    ...message,
    textPlural: message.textPlural ?? undefined,
    context: message.context ?? undefined,
  });
}

function scriptMessages(): Message[] {
  const extractor = new GettextExtractor();
  const comments = { regex: /^translators:.*/, otherLineLeading: true, sameLineLeading: true };
  const parser = extractor.createJsParser(
    Object.entries(FUNCTIONS).map(([name, positions]) =>
      JsExtractors.callExpression(name, { arguments: positions, comments }),
    ),
  );
  for (const file of listFiles(ROOT, 'admin-ui').filter((name) => /\.tsx?$/.test(name)))
    parser.parseFile(join(ROOT, file));
  return extractor.getMessages();
}

/** The texts of the built plugin, as a template for translators. */
export function translationTemplate(): string {
  const php = new WP_Pot({
    globOpts: { cwd: BUILT_PLUGIN, absolute: true },
    pathsRelativeTo: BUILT_PLUGIN,
  }).parse('**/*.php');
  const template = new GettextExtractor();
  for (const { msgid, msgid_plural, msgctxt, references, extractedComments } of PO.parse(php.generatePot())
    .items) {
    add(template, {
      text: msgid,
      textPlural: msgid_plural,
      context: msgctxt,
      references,
      comments: extractedComments,
    });
  }
  // WordPress finds a script's translations by the built file's name, and the bundles share modules.
  const references = readdirSync(join(BUILT_PLUGIN, 'build'))
    .filter((name) => name.endsWith('.js'))
    .map((name) => `build/${name}`);
  for (const message of scriptMessages()) add(template, { ...message, references: [...references] });
  return template.getPotString({ 'Project-Id-Version': 'H2I Studio' });
}
