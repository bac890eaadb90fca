import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { Programs } from '../../../sidecar/pdf/programs.ts';
import { postPdf } from '../../support/pdf-api.ts';
import { addContent, makePdf } from '../../support/pdf-files.ts';
import { isRunning } from '../../support/processes.ts';
import { startSidecar } from '../../support/sidecar.ts';

const root = mkdtempSync(path.join(tmpdir(), 'h2i-programs-'));
afterAll(() => rmSync(root, { recursive: true }));

const signal = new AbortController().signal;

/** Programs whose qpdf is a script. */
function withScript(script, env = {}) {
  const folder = mkdtempSync(path.join(root, 'bin-'));
  writeFileSync(path.join(folder, 'qpdf'), `#!/bin/sh\n${script}`, { mode: 0o755 });
  return new Programs({ ...env, PATH: `${folder}:${process.env.PATH}` }, 60_000);
}

test('a program gets limits, no secrets, and no password among its arguments', async () => {
  const programs = withScript('echo "args $*"; echo "memory $(ulimit -v)"; env; cat', {
    DATABASE_URL: 'secret',
  });
  const output = (await programs.qpdf(['--password=$(hunter2)'], { signal })).stdout.toString();
  expect(output).toMatch(/^args @-\nmemory 2097152\n[^]*--password=\$\(hunter2\)\n$/);
  expect(output).not.toContain('secret');
});

test('a program is ended at its deadline, and when its caller gives up', async () => {
  const programs = withScript('echo $$; exec sleep 600');
  await expect(programs.run('qpdf', [], { signal, timeoutMs: 50 })).rejects.toMatchObject({
    code: 'timeout',
  });

  const caller = new AbortController();
  let pid;
  const running = programs.stream('qpdf', [], { signal: caller.signal }, async (stdout) => {
    for await (const chunk of stdout) {
      pid = Number(chunk);
      caller.abort(new Error('gone'));
    }
  });
  await expect(running).rejects.toThrow('gone');
  expect([pid > 0, isRunning(pid)]).toEqual([true, false]);
});

test('only a few run at a time', async () => {
  const programs = withScript('echo');
  let [running, most] = [0, 0];
  const read = async (stdout) => {
    most = Math.max(most, ++running);
    await stdout.toArray();
    running--;
  };
  await Promise.all(Array.from({ length: 20 }, () => programs.stream('qpdf', [], { signal }, read)));
  expect(most).toBe(2 * programs.lanes);
});

test('missing engines are named, and what does not need them works', async () => {
  const folder = mkdtempSync(path.join(root, 'bin-'));
  for (const program of ['pdfinfo', 'pdftoppm', 'pdftotext', 'pdftohtml', 'pdfimages'])
    symlinkSync(
      execFileSync('sh', ['-c', `command -v ${program}`])
        .toString()
        .trim(),
      path.join(folder, program),
    );
  const sidecar = await startSidecar({ PATH: folder });
  try {
    const file = await makePdf(1, 'Page', ({ document }) =>
      addContent(document.addPage([72, 72]), '9 9 9 9 re f'),
    );
    const health = await sidecar.get('/health');
    expect([health.status, Object.keys(health.body.missing)]).toEqual([200, ['qpdf', 'tesseract']]);
    expect((await sidecar.get('/v1/status')).body).toMatchObject({
      qpdf: { available: false, reason: 'qpdf was not found. Install the package qpdf.' },
      poppler: { available: true, version: expect.stringMatching(/^\d+\.\d+/) },
    });

    const { status, body } = await postPdf(sidecar, { action: 'rotate', degrees: 90 }, file);
    expect([status, body.code, body.error.details.package]).toEqual([503, 'engine_unavailable', 'qpdf']);
    expect((await postPdf(sidecar, { action: 'to-images', dpi: 10 }, file)).body.results).toHaveLength(2);
    expect((await postPdf(sidecar, { action: 'extract-text' }, file)).body.pages).toMatchObject([
      { text: 'Page 1' },
      { error: { code: 'engine_unavailable', message: expect.stringContaining('tesseract-ocr') } },
    ]);
  } finally {
    await sidecar.stop();
  }
});
