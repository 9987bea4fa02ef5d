import { expect, test } from 'vitest'
import { networkSettings } from '../read/settings.ts'
import { publicGuard, publicOrPrivateGuard } from './addresses.ts'
import { peersIn } from './router.ts'

const read = (address: unknown, guard = publicGuard): string[] =>
  peersIn({ ID: 'peer', Addrs: [address] }, guard).map((peer) => ('origin' in peer ? peer.origin : peer.speaks))

test.each([
  ['/dns4/example.org/tcp/443/tls/http', 'https://example.org'],
  ['/dns/example.org/tcp/443/https', 'https://example.org'],
  ['/dns6/example.org/https/p2p/peer', 'https://example.org'],
  ['/ip4/8.8.8.8/tcp/8080/http', 'http://8.8.8.8:8080'],
  ['/ip6/2606:4700::1/tcp/443/tls/http', 'https://[2606:4700::1]'],
  ['/ip4/8.8.8.8/tcp/443/tls/sni/example.org/http', 'https://example.org'],
  ['/dns4/example.org/tcp/443/https/http-path/admin%2Freset', 'https://example.org'],
  ['/dns4/user@example.org/tcp/443/https', 'bitswap'],
  ['/dns4/example.org/tcp/99999/https', 'bitswap'],
  ['/dns4/example.org/tcp/443/tls/ws', 'bitswap'],
  [7, 'bitswap'],
])('%s is %s', (address, expected) => expect(read(address)).toEqual([expected]))

test.each(['/ip4/127.0.0.1', '/ip4/10.1.2.3', '/ip4/192.168.0.9', '/ip6/::1', '/ip6/fd12::1', '/dns4/0x7f.1'])(
  '%s counts only from a private router',
  (host) => {
    expect(read(`${host}/tcp/80/http`)).toEqual(['barred'])
    expect(read(`${host}/tcp/80/http`, publicOrPrivateGuard)[0]).toMatch(/^http:/)
  },
)

test.each([
  ...['/ip4/169.254.169.254', '/ip6/fe80::1', '/ip6/::ffff:169.254.0.1', '/dns4/2852039166'],
  ...['/ip4/100.100.100.200', '/ip6/fd00:ec2::254', '/ip4/0.0.0.0', '/ip4/224.0.0.1'],
])('%s counts from no router', (host) => expect(read(`${host}/tcp/80/http`, publicOrPrivateGuard)).toEqual(['barred']))

test.each([null, 'text', [], {}, { ID: 'peer', Addrs: 'x', Protocols: ['transport-graphsync-filecoinv1'] }])(
  'the record %j names nobody',
  (record) => expect(peersIn(record, publicGuard)).toEqual([]),
)

test('whoever sets gateways and not routers gets no routers', () => {
  expect(networkSettings({}).routers).toHaveLength(2)
  expect(networkSettings({ gateways: [] }).routers).toEqual([])
  expect(networkSettings({ gateways: ['http://a'] }).routers).toEqual([])
  expect(networkSettings({ gateways: [], routers: ['http://r'] }).routers).toEqual(['http://r'])
})

test('no test can reach a default', () => {
  const { gateways, routers } = networkSettings({})
  expect(new Set([...gateways, ...routers].map((url) => new URL(url).host))).toEqual(new Set(['127.0.0.1:9']))
})
