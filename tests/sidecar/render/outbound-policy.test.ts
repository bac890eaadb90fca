import { once } from 'node:events';
import { get } from 'node:http';
import { connect } from 'node:net';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { isPublicAddress, OutboundPolicy } from '../../../sidecar/render/outbound-policy.ts';
import { OutboundProxy } from '../../../sidecar/render/outbound-proxy.ts';
import { startListener } from '../../support/listener.ts';

const answers = (...addresses: string[]) =>
  addresses.map((address) => ({ address, family: address.includes(':') ? 6 : 4 }));
const policyOf = (resolve, allowHosts: string[] = [], offline = false) =>
  new OutboundPolicy({ offline, allowHosts }, resolve);
const PUBLIC = '93.184.215.14';

// Nothing in these two groups opens a connection: they only classify text.
describe('addresses', () => {
  test.each([PUBLIC, '172.32.0.1', '2606:2800:21f::1'])('%s is public', (address) => {
    expect(isPublicAddress(address)).toBe(true);
  });

  test.each(
    '0.0.0.0 127.0.0.1 10.0.0.1 172.16.0.1 192.168.1.1 169.254.1.1 100.64.0.1 198.18.0.1 224.0.0.1 255.255.255.255 :: ::1 fd00::1 fe80::1 fec0::1 ff02::1 2001:db8::1 nonsense'.split(
      ' ',
    ),
  )('%s is not', (address) => {
    expect(isPublicAddress(address)).toBe(false);
  });

  test('no IPv4 address is public when wrapped in IPv6', () => {
    const half = fc.nat(0xffff).map((value) => value.toString(16));
    fc.assert(
      fc.property(half, half, (high, low) => {
        const wrapped = ['::ffff:', '::', '::ffff:0:', '64:ff9b::', '64:ff9b:1::', '2001:0:1:1::'].map(
          (prefix) => `${prefix}${high}:${low}`,
        );
        return ![...wrapped, `2002:${high}:${low}::1`].some(isPublicAddress);
      }),
      { seed: 1 },
    );
  });
});

describe('the policy', () => {
  test.each([
    'http://2130706433/',
    'http://0x7f.1/',
    'http://[::ffff:10.0.0.1]/',
    'http://[2002:a00:1::]/',
    'http://mixed.test/',
  ])('refuses %s as a client error', async (url) => {
    const policy = policyOf(async () => answers(PUBLIC, '10.0.0.1'));
    await expect(policy.addressesFor(url)).rejects.toMatchObject({ code: 'url_not_allowed', status: 400 });
  });

  test('refuses a name that does not resolve as a client error', async () => {
    const policy = policyOf(() => Promise.reject(new Error('ENOTFOUND')));
    await expect(policy.addressesFor('http://none.test/')).rejects.toMatchObject({
      code: 'url_unreachable',
      status: 400,
    });
  });

  test('judges each answer of a name that changes', async () => {
    const policy = policyOf(
      vi.fn().mockResolvedValueOnce(answers(PUBLIC)).mockResolvedValue(answers('127.0.0.1')),
    );
    expect(await policy.addressesFor('https://turncoat.test/')).toEqual(answers(PUBLIC));
    await expect(policy.addressesFor('https://turncoat.test/')).rejects.toThrow('not a public address');
  });

  test('allows a listed host on its port only, in any spelling', async () => {
    const policy = policyOf(async () => answers('10.0.0.1'), ['Site.test:80', 'site.test:443', '[::1]:81']);
    for (const url of ['http://SITE.test./a', 'https://site.test/', 'http://[0::1]:81/'])
      expect(await policy.addressesFor(url)).toHaveLength(1);
    await expect(policy.addressesFor('http://site.test:81/')).rejects.toThrow('site.test:81');
  });

  test('offline refuses even a listed host, and looks nothing up', async () => {
    const resolve = vi.fn();
    await expect(policyOf(resolve, ['site.test:80'], true).addressesFor('http://site.test/')).rejects.toThrow(
      'offline',
    );
    expect(resolve).not.toHaveBeenCalled();
  });
});

test.each(['a request', 'a tunnel'])(
  'for %s the proxy resolves once and connects to that address',
  async (kind) => {
    const checked = await startListener('127.0.0.1');
    const other = await startListener('127.0.0.2', checked.port);
    const endpoint = `turncoat.test:${checked.port}`;
    const resolve = vi
      .fn()
      .mockResolvedValueOnce(answers('127.0.0.1'))
      .mockResolvedValue(answers('127.0.0.2'));
    const proxy = new OutboundProxy(policyOf(resolve, [endpoint]));
    const port = Number(new URL(await proxy.listen()).port);
    onTestFinished(async () => void (await Promise.all([proxy.close(), checked.close(), other.close()])));

    if (kind === 'a request')
      get({ host: '127.0.0.1', port, path: `http://${endpoint}/` }).on('error', () => {});
    else
      await once(
        connect(port, '127.0.0.1')
          .on('error', () => {})
          .end(`CONNECT ${endpoint} HTTP/1.1\r\n\r\n`),
        'connect',
      );

    await vi.waitFor(() => expect(checked.connections()).toBe(1), { timeout: 30_000 });
    expect([resolve.mock.calls.length, other.connections()]).toEqual([1, 0]);
  },
);
