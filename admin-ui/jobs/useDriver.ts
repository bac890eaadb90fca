import { useEffect, useState } from '@wordpress/element';
import type { JobDriver } from './driver';

/** Redraws when the driver has news. `revision` counts those times. */
export function useDriver(driver: JobDriver): Pick<JobDriver, 'troubleWith'> & { revision: number } {
  const [revision, setRevision] = useState(0);
  useEffect(() => driver.subscribe(() => setRevision((count) => count + 1)), [driver]);
  return { revision, troubleWith: driver.troubleWith };
}
