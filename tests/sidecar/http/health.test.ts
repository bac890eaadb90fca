import { tmpdir } from 'node:os';
import express from 'express';
import { expect, onTestFinished, test, vi } from 'vitest';
import { listen } from '../../../sidecar/http/listen.ts';
import { monitoringRoutes } from '../../../sidecar/http/monitoring.ts';
import type { Services } from '../../../sidecar/services.ts';

test('a health check gives what was last known of the programs, and does not wait for a fresh look', async () => {
  const missingPrograms = vi
    .fn(() => new Promise(() => {}))
    .mockResolvedValueOnce({ qpdf: 'Not found.' })
    .mockResolvedValueOnce({});
  const services = { settings: { dataDir: tmpdir() }, engines: { missingPrograms }, metrics: {} };
  const routes = monitoringRoutes(services as unknown as Services, { needsRedis: false });
  const listener = await listen(express().use(routes), '127.0.0.1', 0);
  onTestFinished(() => listener.close());

  const check = async () => (await fetch(`${listener.url}/health`)).json();
  const lacking = { status: 'ok', db: 'up', missing: { qpdf: 'Not found.' } };
  expect([await check(), await check(), await check()]).toEqual([
    lacking,
    lacking,
    { status: 'ok', db: 'up' },
  ]);
});
