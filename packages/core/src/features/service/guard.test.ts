import fc from 'fast-check'
import { expect, test } from 'vitest'
import { createAddressGuard } from '../../net/addresses.ts'
import { guardOrigins } from './guard.ts'

const peer = '/p2p/12D3KooWPeer'
const guard = createAddressGuard(['10.1.0.0/16'])
const names = { 'public.test': ['10.0.0.1', '93.184.216.34'], 'private.test': ['192.168.0.1'] }
const guarded = (...origins) => guardOrigins(origins, guard, async (host) => names[host] ?? [])

test.each([
  '/ip4/93.184.216.34/tcp/4001',
  '/ip4/10.1.2.3/udp/4001/quic-v1/webtransport/certhash/uEiA-_a',
  '/ip6/2606:2800::1/tcp/4001/ws',
  '/ip4/93.184.216.34/tcp/4001/p2p/QmRelay/p2p-circuit',
])('%s is kept', async (address) => {
  expect(await guarded(address + peer)).toEqual([address + peer])
})

test.each([
  '/ip4/127.0.0.1/tcp/5001',
  '/ip4/169.254.1.1/tcp/80/ws',
  '/ip4/0177.0.0.1/tcp/1',
  '/ip6/::ffff:10.0.0.1/tcp/1',
  '/ip6zone/eth0/ip6/fe80::1/tcp/1',
  '/ip4/93.184.216.34/tcp/1/ip4/10.0.0.1/tcp/1',
  '/ip4/10.0.0.1/tcp/4001/p2p/QmRelay/p2p-circuit',
  '/dns4/private.test/tcp/4001',
  '/dns4/unknown.test/tcp/4001',
  '/dnsaddr/public.test',
  '/unix/tmp/socket',
])('%s loses its address', async (address) => {
  expect(await guarded(address + peer)).toEqual([peer])
})

test('a name gives way to the address that was checked, and stays for TLS', async () => {
  expect(await guarded(`/dns/public.test/tcp/1${peer}`, `/dns4/public.test/tcp/443/wss${peer}`, 'nonsense')).toEqual([
    `/ip4/93.184.216.34/tcp/1${peer}`,
    `/ip4/93.184.216.34/tcp/443/tls/sni/public.test/ws${peer}`,
  ])
})

test('no mix of parts gets a refused address or a name through', async () => {
  const hosts = [
    '/ip4/93.184.216.34',
    '/ip4/127.0.0.1',
    '/ip6/::1',
    '/dns/public.test',
    '/dns/private.test',
    '/dnsaddr/x',
  ]
  const part = fc.oneof(fc.constantFrom(...hosts, '/tcp/1', '/udp/1', '/ws', peer, '/p2p-circuit', '\n'), fc.string())
  const property = fc.asyncProperty(fc.constantFrom(...hosts), fc.array(part, { maxLength: 4 }), async (host, rest) => {
    const [kept] = await guarded(`${host}/tcp/1${rest.join('')}${peer}`)
    expect(kept).not.toMatch(/127\.0|::1|10\.0|192\.168|\/dns|\n/)
  })
  await fc.assert(property, { seed: 1, numRuns: 1000 })
})
