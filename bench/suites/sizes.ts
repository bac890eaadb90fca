/** WordPress's default sub-sizes from /v1/sizes, downloads included, beside the calls that its GD editor makes. */
import { execFile } from 'node:child_process';
import { writeFile } from 'node:fs/promises';
import path from 'node:path';
import { promisify } from 'node:util';
import sharp from 'sharp';
import { fitInside } from '../../sidecar/image/geometry.ts';
import { median, timed } from '../measure.ts';
import { cameraPhotos } from '../photos.ts';
import type { Result } from '../result.ts';
import { succeeded, withSidecarAndFolder } from '../scratch.ts';

const BOXES = [
  [2560, 2560],
  [2048, 2048],
  [1536, 1536],
  [1024, 1024],
  [768, Infinity],
  [300, 300],
] as const;

const GD = `
  $start = microtime(true);
  $source = imagecreatefromjpeg($argv[1]);
  $bytes = 0;
  foreach (json_decode($argv[2]) as $size) {
    $crop = $size->crop;
    $copy = imagecreatetruecolor($size->width, $size->height);
    imagecopyresampled($copy, $source, 0, 0, $crop->x, $crop->y, $size->width, $size->height, $crop->width, $crop->height);
    imagejpeg($copy, "$argv[1].$size->name", 82);
    $bytes += filesize("$argv[1].$size->name");
  }
  echo json_encode(['ms' => 1000 * (microtime(true) - $start), 'bytes' => $bytes]);`;

interface Cost {
  ms: number;
  bytes: number;
}

async function sizesOf(photo: Buffer): Promise<string> {
  const { width, height } = await sharp(photo).metadata();
  const side = Math.min(width, height);
  const square = { x: (width - side) >> 1, y: (height - side) >> 1, width: side, height: side };
  return JSON.stringify([
    ...BOXES.map(([across, down]) => ({
      name: String(across),
      ...fitInside({ width, height }, { width: across, height: down }),
      crop: { x: 0, y: 0, width, height },
    })),
    { name: 'thumbnail', width: 150, height: 150, crop: square },
  ]);
}

export default function sizesSuite(): Promise<Result[]> {
  return withSidecarAndFolder(async (sidecar, folder) => {
    const make = async (bytes: Buffer, sizes: string) => {
      const reply = succeeded(
        await sidecar.post('/v1/sizes', { sizes }, { files: [{ field: 'image', name: 'photo.jpg', bytes }] }),
      );
      let total = 0;
      for (const { url } of (reply.body as { results: { url: string }[] }).results)
        total += (await sidecar.get(url)).bytes.length;
      return total;
    };
    const [warmUp, ...photos] = await cameraPhotos(13);
    await make(warmUp!, await sizesOf(warmUp!));

    const file = path.join(folder, 'photo.jpg');
    const ours: Cost[] = [];
    const gd: Cost[] = [];
    for (const photo of photos) {
      const sizes = await sizesOf(photo);
      await writeFile(file, photo);
      const { stdout } = await promisify(execFile)('php', ['-d', 'memory_limit=-1', '-r', GD, file, sizes]);
      gd.push(JSON.parse(stdout) as Cost);
      const { ms, value: bytes } = await timed(() => make(photo, sizes));
      ours.push({ ms, bytes });
    }

    const ms = (costs: Cost[]) => median(costs.map((cost) => cost.ms));
    const kilobytes = (costs: Cost[]) =>
      costs.reduce((sum, cost) => sum + cost.bytes, 0) / costs.length / 1024;
    return [
      {
        name: 'Seven sub-sizes of a camera photo',
        value: ms(gd) / ms(ours),
        target: { atLeast: 3 },
        detail: `${ms(ours).toFixed(0)} ms against ${ms(gd).toFixed(0)} ms, median of ${ours.length}`,
      },
      {
        name: 'Their bytes',
        value: kilobytes(ours) / kilobytes(gd),
        target: { atMost: 1 },
        detail: `${kilobytes(ours).toFixed(0)} KB against ${kilobytes(gd).toFixed(0)} KB a photo`,
      },
    ];
  });
}
