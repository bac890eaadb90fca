import path from 'node:path';
import { pino } from 'pino';
import { startEngines } from './engines.ts';
import { messageOf } from './errors.ts';
import { createApp } from './http/app.ts';
import { Idempotency } from './http/idempotency.ts';
import { listen } from './http/listen.ts';
import { LAUNCH_ENVIRONMENT } from './image/launch-environment.ts';
import { readSettings } from './settings.ts';
import { ExpiringFolder } from './store/expiring-folder.ts';
import { OutputStore } from './store/outputs.ts';
import { packageVersion } from './version.ts';

const HOUR_MS = 3_600_000;

/** Serves the API until a signal ends the process. */
export async function serve(environment: NodeJS.ProcessEnv): Promise<void> {
  const settings = readSettings(environment);
  const logger = pino({ level: settings.logLevel, base: undefined });
  const unset = Object.entries(LAUNCH_ENVIRONMENT).filter(([name]) => !process.env[name]);
  if (unset.length > 0) {
    const advice = unset.map((entry) => entry.join('=')).join(' ');
    logger.warn(`Started without ${advice}, so image work may hold more memory or delay other requests.`);
  }

  const folder = (name: string, lifetimeMs: number) =>
    new ExpiringFolder(path.join(settings.dataDir, name), lifetimeMs);
  const folders = {
    outputs: folder('outputs', settings.outputTtlMs),
    replays: folder('replays', settings.outputTtlMs),
    // Each request removes its own uploads; this lifetime is for those that a killed sidecar left.
    uploads: folder('uploads', settings.limits.requestTimeoutMs + HOUR_MS),
  };
  for (const each of Object.values(folders)) {
    await each.create().catch((error: unknown) => {
      throw new Error(`Cannot use the data folder (H2I_DATA_DIR): ${messageOf(error)}`);
    });
    const sweep = () => void each.sweep().catch((err: unknown) => logger.warn({ err }, 'Clean-up failed'));
    sweep();
    setInterval(sweep, Math.min(each.lifetimeMs, HOUR_MS / 6)).unref();
  }

  const engines = await startEngines(settings, logger);
  const app = createApp({
    settings,
    logger,
    version: packageVersion(),
    uploadFolder: folders.uploads,
    outputs: new OutputStore(folders.outputs, settings.apiKey),
    idempotency: new Idempotency(folders.replays),
    operations: engines.operations,
    resources: engines.resources,
    engineStatus: () => engines.status(),
  });
  const listener = await listen(app, settings.host, settings.port);

  let stopping: Promise<void> | undefined;
  const stop = async () => {
    await listener.close();
    await engines.close();
    process.exit(0);
  };
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => void (stopping ??= stop()));

  // Printed at every log level: with H2I_PORT=0 it is how the caller learns the port.
  logger.child({}, { level: 'info' }).info({ url: listener.url }, `H2I sidecar listening on ${listener.url}`);

  // Warms the browser. Without one, every other route still works.
  const { browser } = await engines.status();
  if (!browser.available && !stopping) logger.warn(browser.reason);
}

/** Works jobs, and serves no API, until a signal ends the process. */
export function work(environment: NodeJS.ProcessEnv): Promise<void> {
  readSettings(environment);
  throw new Error('A worker needs Redis (H2I_REDIS_URL).');
}
