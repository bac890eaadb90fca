import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import sharp, { type Sharp } from 'sharp';
import { afterEach, beforeAll, expect, onTestFinished } from 'vitest';
import { listFiles } from '../../scripts/setup/file-trees.ts';
import { quadrants } from './pictures.ts';
import { workerSite } from './worker-site.ts';
import { type User, wordpress } from './wordpress.ts';

export const sha1 = (bytes: Uint8Array) => createHash('sha1').update(bytes).digest('hex');

export const MIRROR = { chips: ['transform'], fields: { flipH: true } };
export const TO_WEBP = { chips: ['format'], fields: { format: 'webp' } };

export async function download(url: string) {
  const answer = await fetch(url);
  expect(answer.status, url).toBe(200);
  return Buffer.from(await answer.arrayBuffer());
}

/** The Media Library of the test site, as its administrator uses it. Any PHP warning of ours fails the test. */
export function library(site = workerSite()) {
  const wp = wordpress(site);
  const admin = {} as User;
  const uploads = join(site.root, 'wp-content/uploads');
  let knownErrors = 0;

  beforeAll(async () => {
    Object.assign(admin, await wp.admin());
    knownErrors = wp.pluginErrors().length;
  });
  afterEach(() => {
    const errors = wp.pluginErrors().slice(knownErrors);
    knownErrors += errors.length;
    expect(errors).toEqual([]);
  });

  /** Calls a route that must succeed. */
  async function call(route: string, body?: object, user = admin) {
    const answer = await wp.rest(user, route, body);
    expect(answer.status, answer.text).toBeLessThan(300);
    return answer.body;
  }

  /** Calls a route that must fail, and gives its message. */
  async function refusal(
    status: number,
    code: string,
    route: string,
    body?: object,
    user: Partial<User> = admin,
  ) {
    const answer = await wp.rest(user, route, body);
    expect([answer.status, answer.body?.code], `${route}: ${answer.text}`).toEqual([
      status,
      `davix_h2i_${code}`,
    ]);
    return answer.body.message as string;
  }

  /** Uploads a picture in the format that its name says. */
  async function add(name: string, picture: Sharp | Buffer = quadrants(400, 300), user = admin) {
    const format = name.split('.').at(-1)!.toLowerCase() as 'png';
    return wp.upload(
      user,
      name,
      Buffer.isBuffer(picture) ? picture : await picture.toFormat(format).toBuffer(),
    );
  }

  const generate = async (id: number, settings: object, mode: string) =>
    (await call('image/generate', { ids: [id], ...settings, output: { mode } })).results[0];

  /** An attachment's records, after checking that they tell the truth about every file. */
  async function whole(id: number) {
    const record = await wp.attachment(id);
    const { meta, path } = record;
    expect(path.endsWith(`/${meta.file}`), `${path} is ${meta.file}`).toBe(true);
    const main = { ...meta, file: path.split('/').at(-1), 'mime-type': record.mime };
    const hashes: Record<string, string> = {};
    for (const about of [main, ...Object.values(meta.sizes)]) {
      const bytes = readFileSync(join(dirname(path), about.file));
      const { width, height, format } = await sharp(bytes).metadata();
      const mime = `image/${format === 'heif' ? 'avif' : format}`;
      expect({ width, height, mime }, about.file).toEqual({
        width: about.width,
        height: about.height,
        mime: about['mime-type'],
      });
      hashes[about.file] = sha1(bytes);
    }
    if (meta.original_image)
      hashes[meta.original_image] = sha1(readFileSync(join(dirname(path), meta.original_image)));
    const sizeUrl = (size: string) => `${dirname(record.url)}/${meta.sizes[size].file}`;
    return { ...record, hashes, bytes: readFileSync(path), sizeUrl };
  }

  /** Stores content as it is, without core's filters. */
  const addPost = (content: string, fields: object = {}) =>
    wp.php('kses_remove_filters(); return wp_insert_post( wp_slash( $args ) );', {
      post_title: 'A post',
      post_status: 'publish',
      post_author: 1,
      post_content: content,
      ...fields,
    });

  const contentOf = (id: number) => wp.php('return get_post( $args["id"] )->post_content;', { id });

  /** Sets options for the rest of this test. */
  async function setOptions(values: Record<string, unknown>) {
    const swap = `$old = array();
      foreach ( $args as $name => $value ) {
        $old[ $name ] = get_option( $name, null );
        null === $value ? delete_option( $name ) : update_option( $name, $value );
      }
      return $old;`;
    const old = await wp.php(swap, values);
    onTestFinished(() => wp.php(swap, old));
  }

  /** Adds another plugin for the rest of this test. */
  function plug(code: string) {
    const remove = wp.addPlugin(code);
    onTestFinished(remove);
    return remove;
  }

  /** Runs a job as its page does, whatever each reply looks like, until it is no longer active. */
  async function finish(job: { id: number }, user = admin) {
    for (let round = 0; round < 60; round++) {
      const answer = await wp.rest(user, `jobs/${job.id}/run`, {}).catch(() => undefined);
      if (answer?.status === 200 && answer.body && !['queued', 'running'].includes(answer.body.status))
        return answer.body;
    }
    throw new Error(`Job ${job.id} did not end.`);
  }

  return {
    ...wp,
    admin,
    uploads,
    call,
    refusal,
    add,
    whole,
    addPost,
    contentOf,
    setOptions,
    plug,
    finish,
    replace: (id: number, settings: object = MIRROR) => generate(id, settings, 'replace'),
    copy: (id: number, settings: object = MIRROR) => generate(id, settings, 'copy'),
    restore: (id: number, version?: number) => call(`attachments/${id}/restore`, { version }),
    versions: async (id: number) => (await call(`attachments/${id}/history`)).versions,
    job: async (request: object, user = admin) => finish(await call('jobs', request, user), user),
    items: (job: { id: number }) => call(`jobs/${job.id}/items?per_page=100`),
    /** The files below uploads whose paths match. */
    files: (pattern: RegExp) =>
      (existsSync(uploads) ? listFiles(uploads) : []).filter((file) => pattern.test(file)),
    /** Excuses what this test has made PHP log on purpose. */
    expectErrors: () => void (knownErrors = wp.pluginErrors().length),
  };
}
