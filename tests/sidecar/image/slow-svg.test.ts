import { expect, onTestFinished, test } from 'vitest';
import { descendantsOf, isRunning, readProc } from '../../support/processes.ts';
import { eventually } from '../../support/rendering.ts';
import { type Sidecar, startSidecar } from '../../support/sidecar.ts';

const svg = (content: string) =>
  `<svg xmlns="http://www.w3.org/2000/svg" width="1000" height="1000">${content}</svg>`;
const QUICK = svg('<rect width="500" height="1000" fill="#fff"/>');
const SLOW = svg(
  `<filter id="f">${'<feTurbulence baseFrequency=".1" numOctaves="9"/>'.repeat(2000)}</filter>` +
    '<rect width="1000" height="1000" filter="url(#f)"/>',
);

const drawers = ({ pid }: Sidecar) =>
  descendantsOf(pid).filter(({ command }) => command.includes('svg-worker'));
const convert = (sidecar: Sidecar, bytes: string, signal?: AbortSignal) =>
  sidecar.post('/v1/image', { action: 'format' }, { files: [{ name: 'a.svg', bytes }], signal });

async function start(env: Record<string, string> = {}) {
  const sidecar = await startSidecar(env);
  onTestFinished(async () => void (await sidecar.stop()));
  return sidecar;
}

test('an SVG that takes too long is refused, and its drawing stops', async () => {
  const sidecar = await start({ H2I_RENDER_TIMEOUT_SECONDS: '1' });
  expect((await convert(sidecar, SLOW)).body).toMatchObject({
    code: 'invalid_upload',
    message: 'a.svg: The SVG takes more than 1 s to draw.',
  });
  await eventually(() => expect(drawers(sidecar)).toEqual([]));
});

test('a drawing stops when its caller hangs up, and when the sidecar is killed', async () => {
  const sidecar = await start({ H2I_RENDER_TIMEOUT_SECONDS: '300' });
  const interrupt = async (how: (caller: AbortController) => unknown) => {
    expect((await convert(sidecar, QUICK)).status).toBe(200);
    const { pid } = drawers(sidecar)[0]!;
    expect(readProc(pid, 'environ')).not.toContain(sidecar.apiKey);

    const caller = new AbortController();
    const refused = expect(convert(sidecar, SLOW, caller.signal)).rejects.toThrow();
    await eventually(async () => expect((await sidecar.get('/v1/status')).body.queues.image.running).toBe(1));
    await how(caller);
    await refused;
    return pid;
  };

  await interrupt((caller) => caller.abort());
  await eventually(async () => expect((await sidecar.get('/v1/status')).body.queues.image.running).toBe(0));
  const pid = await interrupt(() => sidecar.stop('SIGKILL'));
  await eventually(() => expect(isRunning(pid)).toBe(false));
});

test('an SVG has an average hash', async () => {
  const sidecar = await start();
  const fields = { action: 'single', tools: 'hash', hashType: 'ahash' };
  const { body } = await sidecar.post('/v1/tools', fields, { files: [{ name: 'a.svg', bytes: QUICK }] });
  expect(body.results[0].tools.hash.hash).toBe('f0'.repeat(8));
});
