import type { ImageRequest } from '../api/routes';

/** The values of each field that ask for nothing but fewer bytes. */
const ONLY_SHRINKS: Record<string, (value: unknown) => boolean> = {
  targetSizeKB: () => true,
  quality: () => true,
  format: (value) => value === 'webp' || value === 'avif' || value === 'auto',
  colorSpace: (value) => value === 'srgb',
  metadata: (value) => value !== 'none',
};

/** Whether a larger file would defeat the request's whole purpose. */
export const isMeantToShrink = ({ fields }: ImageRequest): boolean =>
  Object.entries(fields).every(([name, value]) => ONLY_SHRINKS[name]?.(value));
