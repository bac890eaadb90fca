import type { OperationDescription, RouteDescription } from '../description.ts';
import { tools } from './analysis.ts';
import { convert } from './convert.ts';
import { fingerprint, match } from './duplicates.ts';
import { image, sizes } from './images.ts';
import { jobRoutes } from './jobs.ts';
import { merge } from './merge.ts';
import { pdf } from './pdf.ts';
import { h2i } from './rendering.ts';
import { SERVICE_ROUTES } from './service.ts';
import { TEMPLATE_ROUTES, variables } from './templates.ts';

/** By the name in `POST /v1/<name>`. */
export const OPERATIONS: Record<string, OperationDescription> = {
  h2i,
  merge,
  variables,
  image,
  sizes,
  tools,
  fingerprint,
  match,
  pdf,
  convert,
};

/** All other routes, by method and path. */
export function routesBeside(operations: string[]): Record<string, RouteDescription> {
  const fileFields = Object.values(OPERATIONS).flatMap(({ files }) => Object.keys(files));
  return { ...TEMPLATE_ROUTES, ...jobRoutes(operations, fileFields), ...SERVICE_ROUTES };
}
