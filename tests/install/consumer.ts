/** A program that uses the installed package. Its test compiles it strictly against that package, and runs it. */
import { type AnswerOf, type ErrorCode, SidecarApiError, SidecarClient, verifyWebhook } from 'h2i-studio';

const [baseUrl = '', apiKey = ''] = process.argv.slice(2);
const sidecar = new SidecarClient({ baseUrl, apiKey });

const card = await sidecar.runForFile('h2i', { action: 'image', html: 'Hi', width: 80, height: 40 });
const resized = await sidecar.run('image', { action: 'resize', width: 40, images: [card.bytes] });
const width: number | null | undefined = resized.results[0]?.width;

const pdf = await sidecar.runForFile('image', { action: 'pdf', images: card.bytes });
const facts = await sidecar.run('pdf', { action: 'inspect', files: pdf.bytes });
const encrypted: boolean = facts.encrypted;

const { id } = await sidecar.jobs.create('tools', {
  action: 'single',
  tools: ['dimensions'],
  images: card.bytes,
});
await sidecar.jobs.wait(id);
const ratios: (number | undefined)[] = [];
for await (const { result } of sidecar.jobs.results<'tools'>(id)) {
  for (const each of result?.results ?? [])
    if ('tools' in each) ratios.push(each.tools.dimensions?.aspectRatio);
}

const refusal: unknown = await sidecar.run('h2i', { action: 'image' }).catch((error: unknown) => error);
const expected: ErrorCode = 'missing_field';
const refused = refusal instanceof SidecarApiError && refusal.code === expected && Boolean(refusal.requestId);

const { version } = await sidecar.get('status');
console.log(
  JSON.stringify({ width, encrypted, ratios, refused, version, forged: verifyWebhook('a', '{}', 'b') }),
);

/** Never called: each of these must not compile. */
export async function mistakes(answer: AnswerOf<'sizes'>) {
  const images = [card.bytes];
  // @ts-expect-error There is no such operation.
  await sidecar.run('video', {});
  // @ts-expect-error There is no such field.
  await sidecar.run('image', { action: 'resize', images, widht: 40 });
  // @ts-expect-error There is no such mode.
  await sidecar.run('image', { action: 'resize', images, resizeMode: 'squash' });
  // @ts-expect-error The files are required.
  await sidecar.run('image', { action: 'resize' });
  // @ts-expect-error An item's fields are the operation's.
  await sidecar.jobs.create('h2i', { items: [{ width: 'wide' }] });
  const lenient = await sidecar.run('image', { action: 'resize', images, continueOnError: true });
  const dry = await sidecar.run('merge', { rows: [], dryRun: true });
  return [
    dry.columns,
    (await sidecar.run('merge', { rows: [], output: 'zip' })).url,
    (await sidecar.run('convert', { file: card.bytes, to: 'markdown' })).markdown,
    (await sidecar.get('templates/any')).html,
    // @ts-expect-error This result may be a failure.
    lenient.results[0]?.url,
    // @ts-expect-error This action makes no file.
    facts.url,
    // @ts-expect-error Nor does a dry run.
    dry.results,
    // @ts-expect-error There is no such key.
    answer.source.depth,
  ];
}
