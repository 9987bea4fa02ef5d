import { expect, test } from 'vitest'
import { isPublicMultiaddr, usableWith } from './multiaddrs.ts'

const open = ['/ip4/1.2.3.4/tcp/4001/p2p/QmPeer', '/ip6/2a00::1/udp/1/quic-v1', '/dns4/a.example/tcp/1', '/p2p/QmPeer']
const local = [
  '/ip4/127.0.0.1/tcp/4001/p2p/QmPeer',
  '/ip4/192.168.1.7/tcp/1',
  '/ip6/::1/tcp/1',
  '/ip6zone/eth0/ip6/fe80::1/tcp/1',
  '/dns4/localhost/tcp/1',
  '/dns/nas.local/tcp/1',
  '/unix/run/ipfs',
]

test('tells public addresses from local ones', () => {
  expect([...local, ...open].filter(isPublicMultiaddr)).toEqual(open)
})

test('local addresses go only to a service that is local itself, after the public ones', async () => {
  expect(await usableWith(undefined, [...local, ...open, ...open])).toEqual(open)
  expect(await usableWith('http://127.0.0.1:9', [...local, ...open])).toEqual([...open, ...local])
})
