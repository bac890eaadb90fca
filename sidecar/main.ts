#!/usr/bin/env -S MALLOC_ARENA_MAX=2 UV_THREADPOOL_SIZE=12 node
import { lookup } from 'node:dns/promises';
import { createRequire } from 'node:module';
import path from 'node:path';
import { pino } from 'pino';
import { messageOf } from './errors.ts';
import { createApp } from './http/app.ts';
import { Idempotency } from './http/idempotency.ts';
import { listen } from './http/listen.ts';
import { createOperations } from './http/routes/index.ts';
import { SvgDrawer } from './image/input/svg-drawer.ts';
import { LAUNCH_ENVIRONMENT } from './image/launch-environment.ts';
import { configureLibvips } from './image/libvips.ts';
import { WorkerPool } from './image/workers/pool.ts';
import { launchChromium } from './render/chromium.ts';
import { OutboundPolicy } from './render/outbound-policy.ts';
import { removeAbandonedProfiles } from './render/profiles.ts';
import { Renderer } from './render/renderer.ts';
import { Supervisor } from './render/supervisor.ts';
import { readSettings } from './settings.ts';
import { ExpiringFolder } from './store/expiring-folder.ts';
import { OutputStore } from './store/outputs.ts';
import { TemplateEngine } from './templates/template-engine.ts';

const HOUR_MS = 3_600_000;

function packageVersion(): string {
  // The build is one folder deeper than the source.
  const manifest = import.meta.url.endsWith('.ts') ? '../package.json' : '../../package.json';
  return (createRequire(import.meta.url)(manifest) as { version: string }).version;
}

async function main(): Promise<void> {
  const settings = readSettings(process.env);
  const logger = pino({ level: settings.logLevel, base: undefined });
  const unset = Object.entries(LAUNCH_ENVIRONMENT).filter(([name]) => !process.env[name]);
  if (unset.length > 0) {
    const advice = unset.map((entry) => entry.join('=')).join(' ');
    logger.warn(`Started without ${advice}, so image work may hold more memory or delay other requests.`);
  }
  // Child processes read callers' files, and so get none of the settings, of which one is the key.
  const childEnv = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !name.startsWith('H2I_')),
  );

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

  await removeAbandonedProfiles();
  const supervisor = new Supervisor({
    launch: () => launchChromium(settings.browser, childEnv),
    policy: new OutboundPolicy(settings.outbound, (hostname) => lookup(hostname, { all: true })),
    recycleAfter: settings.browser.recycleAfter,
    logger,
  });
  const templates = new TemplateEngine(settings.limits.maxHtmlBytes);
  const renderer = new Renderer(supervisor, templates, settings.limits);
  configureLibvips();
  const workers = new WorkerPool(settings.queues.image.concurrency);
  const svgDrawer = new SvgDrawer(settings.limits.renderTimeoutMs, childEnv);
  const app = createApp({
    settings,
    logger,
    version: packageVersion(),
    uploadFolder: folders.uploads,
    outputs: new OutputStore(folders.outputs, settings.apiKey),
    idempotency: new Idempotency(folders.replays),
    operations: createOperations(settings, { renderer, workers, svgDrawer }),
    engineStatus: async () => ({ browser: await supervisor.status() }),
  });
  const listener = await listen(app, settings.host, settings.port);

  let stopping: Promise<void> | undefined;
  const stop = async () => {
    await listener.close();
    templates.close();
    svgDrawer.close();
    await supervisor.close();
    process.exit(0);
  };
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => void (stopping ??= stop()));

  // Printed at every log level: with H2I_PORT=0 it is how the caller learns the port.
  logger.child({}, { level: 'info' }).info({ url: listener.url }, `H2I sidecar listening on ${listener.url}`);

  // Warms the browser. Without one, every other route still works.
  const browser = await supervisor.status();
  if (!browser.available && !stopping) logger.warn(browser.reason);
}

main().catch((error: unknown) => {
  console.error(`h2i-sidecar cannot start.\n${messageOf(error)}`);
  process.exit(1);
});
