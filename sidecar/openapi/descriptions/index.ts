import type { OperationDescription, RouteDescription } from '../description.ts';
import { tools } from './analysis.ts';
import { fingerprint, match } from './duplicates.ts';
import { image, sizes } from './images.ts';
import { jobRoutes } from './jobs.ts';
import { h2i } from './rendering.ts';
import { SERVICE_ROUTES } from './service.ts';

/** By the name in `POST /v1/<name>`. */
export const OPERATIONS: Record<string, OperationDescription> = {
  h2i,
  image,
  sizes,
  tools,
  fingerprint,
  match,
};

/** All other routes, by method and path. */
export function routesBeside(operations: string[]): Record<string, RouteDescription> {
  const fileFields = Object.values(OPERATIONS).flatMap(({ files }) => Object.keys(files));
  return { ...jobRoutes(operations, fileFields), ...SERVICE_ROUTES };
}
