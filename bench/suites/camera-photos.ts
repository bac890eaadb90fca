/** What `quality=auto` costs on a full camera photo, and whether a large batch needs more memory than a small one. */
import { readFileSync } from 'node:fs';
import type { Sidecar } from '../../tests/support/sidecar.ts';
import { median, timed } from '../measure.ts';
import { cameraPhotos } from '../photos.ts';
import type { Result } from '../result.ts';
import { succeeded, withSidecarAndFolder } from '../scratch.ts';

function peakMegabytes({ pid }: Sidecar): number {
  return Number(/VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]) / 1024;
}

async function batchMemory(sidecar: Sidecar, photos: Buffer[]): Promise<Result> {
  const compare = async (count: number) => {
    const files = Array.from({ length: count }, (_, index) => ({
      name: `${index}.jpg`,
      bytes: photos[index % photos.length]!,
    }));
    succeeded(await sidecar.post('/v1/tools', { action: 'multitask', tools: 'hash,similarity' }, { files }));
    return {
      peak: peakMegabytes(sidecar),
      sent: files.reduce((sum, { bytes }) => sum + bytes.length, 0) / 2 ** 20,
    };
  };
  const few = await compare(20);
  const many = await compare(100);
  return {
    name: 'Peak memory, comparing 100 photos against 20',
    value: many.peak / few.peak,
    target: { atMost: 1.3 },
    detail: `${many.peak.toFixed(0)} MB against ${few.peak.toFixed(0)} MB; ${many.sent.toFixed(0)} MB sent`,
  };
}

async function searchCost(
  sidecar: Sidecar,
  photos: Buffer[],
  format: string,
  quality: number,
): Promise<Result> {
  const convert = async (bytes: Buffer, given: number | 'auto') => {
    const fields = { action: 'format', format, quality: given, response: 'binary' };
    return (
      await timed(() =>
        sidecar.post('/v1/image', fields, { files: [{ name: 'photo.jpg', bytes }] }).then(succeeded),
      )
    ).ms;
  };
  const fixed: number[] = [];
  const automatic: number[] = [];
  for (const photo of photos) {
    fixed.push(await convert(photo, quality));
    automatic.push(await convert(photo, 'auto'));
  }
  return {
    name: `Time of quality=auto against ${quality}, ${format}`,
    value: median(automatic) / median(fixed),
    detail: `${median(automatic).toFixed(0)} ms against ${median(fixed).toFixed(0)} ms, median of ${photos.length}`,
  };
}

export default function cameraPhotosSuite(): Promise<Result[]> {
  return withSidecarAndFolder(async (sidecar) => {
    const photos = await cameraPhotos(5);
    return [
      await batchMemory(sidecar, photos),
      await searchCost(sidecar, photos, 'webp', 86),
      await searchCost(sidecar, photos, 'avif', 66),
    ];
  });
}
