import type { Sharp } from 'sharp';
import { afterAll, beforeAll, expect } from 'vitest';
import { view } from './pictures.ts';
import { type Sidecar, startSidecar, type TestFile } from './sidecar.ts';

/** A sharp pipeline is sent as PNG. */
export type Input = Buffer | string | Sharp | Promise<Buffer>;
type Fields = Record<string, unknown>;

export async function upload(input: Input, name = 'picture', field = 'images'): Promise<TestFile> {
  const given = await input;
  return {
    field,
    name,
    bytes: typeof given === 'string' || Buffer.isBuffer(given) ? given : await given.png().toBuffer(),
  };
}

/** Runs a sidecar for the calling test file, and gives short ways to call its picture routes. */
export function pictureApi(env: Record<string, string> = {}) {
  let sidecar: Sidecar;
  beforeAll(async () => void (sidecar = await startSidecar(env)));
  afterAll(() => sidecar.stop());

  const post = async (route: string, fields: Fields, files: Promise<TestFile>[]) =>
    sidecar.post(route, fields, { files: await Promise.all(files) });
  const image = (input: Input, fields: Fields = {}, ...others: Promise<TestFile>[]) =>
    post('/v1/image', { action: 'multitask', ...fields }, [upload(input), ...others]);

  return {
    post,
    get: (url: string) => sidecar.get(url),

    /** Transforms one picture, and checks that the answer describes the stored file. */
    async transform(...request: Parameters<typeof image>) {
      const { status, body } = await image(...request);
      expect(status, JSON.stringify(body)).toBe(200);
      const [result] = body.results;
      const { bytes, headers } = await sidecar.get(result.url);
      const picture = await view(bytes);
      expect(headers.get('content-type')).toBe(`image/${result.format}`);
      expect(result).toMatchObject({ sizeBytes: bytes.length, width: picture.width, height: picture.height });
      return { ...result, ...picture, bytes, warnings: [...body.warnings, ...result.warnings] };
    },

    /** The error of a transform that must be the caller's fault. */
    async refusal(...request: Parameters<typeof image>) {
      const { status, body } = await image(...request);
      expect(Math.floor(status / 100), JSON.stringify(body)).toBe(4);
      return body.error;
    },

    async analyze(inputs: Input[], fields: Fields) {
      const files = inputs.map((input, index) => upload(input, `picture-${index}`));
      const { status, body } = await post('/v1/tools', { action: 'multitask', ...fields }, files);
      expect(status, JSON.stringify(body)).toBe(200);
      return body;
    },
  };
}
