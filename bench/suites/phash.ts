/** `phash` over HTTP, upload included, beside the `image-hash` package reading the same file from disk. */
import { writeFile } from 'node:fs/promises';
import path from 'node:path';
import { promisify } from 'node:util';
import { imageHash } from 'image-hash';
import { median, timed } from '../measure.ts';
import { cameraPhotos } from '../photos.ts';
import type { Result } from '../result.ts';
import { succeeded, withSidecarAndFolder } from '../scratch.ts';

export default function phashSuite(): Promise<Result[]> {
  return withSidecarAndFolder(async (sidecar, folder) => {
    const photos = await cameraPhotos(14);
    const hash = (bytes: Buffer) =>
      sidecar
        .post('/v1/tools', { action: 'single', tools: 'hash' }, { files: [{ name: 'photo.jpg', bytes }] })
        .then(succeeded);
    await hash(photos.pop()!);

    const file = path.join(folder, 'photo.jpg');
    const ours: number[] = [];
    const theirs: number[] = [];
    for (const photo of photos) {
      await writeFile(file, photo);
      // Its decoder gives up on the largest photos, which then count for neither side.
      const baseline = await timed(() => promisify(imageHash)(file, 16, true)).catch(() => undefined);
      if (!baseline) continue;
      theirs.push(baseline.ms);
      ours.push((await timed(() => hash(photo))).ms);
    }
    return [
      {
        name: 'phash of a camera photo',
        value: median(theirs) / median(ours),
        target: { atLeast: 10 },
        detail: `${median(ours).toFixed(0)} ms against ${median(theirs).toFixed(0)} ms, median of ${ours.length}`,
      },
    ];
  });
}
