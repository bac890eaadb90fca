import { inject } from 'vitest';
import type { TestSite } from './site-setup.ts';

/** This worker's site. Earlier test files may have left their uploads on it. */
export const workerSite = (): TestSite => inject('sites')[Number(process.env.VITEST_POOL_ID) - 1];
