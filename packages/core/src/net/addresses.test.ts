import { expect, test } from 'vitest'
import { createAddressGuard, isLoopback } from './addresses.ts'

const words = (text) => text.trim().split(/\s+/)

test.each(
  words(`
    0.0.0.0 10.1.2.3 100.64.0.1 127.0.0.1 127.255.0.9 169.254.1.1 172.16.0.1 172.31.255.255 192.0.0.8 192.0.2.1
    192.168.1.1 198.19.0.1 203.0.113.7 224.0.0.1 255.255.255.255
    :: ::1 ::ffff:127.0.0.1 ::ffff:a00:1 ::10.0.0.1 64:ff9b::a00:1 2002:a00:1:: 2001::1 2001:db8::1 fc00::1 fd12::1
    fe80::1 fe80::1%eth0 fec0::1 ff02::1 localhost 0x7f.1`),
)('the guard refuses %s', (address) => {
  expect(createAddressGuard()(address)).toBe(false)
})

test.each(words('9.255.255.255 11.0.0.0 100.128.0.0 172.15.255.255 172.32.0.0 223.255.255.255 2001:200::1 2a00::1'))(
  'the guard passes %s',
  (address) => expect(createAddressGuard()(address)).toBe(true),
)

test('the guard passes the allowed ranges and no more', () => {
  const guard = createAddressGuard(['10.1.0.0/16', '127.0.0.1', 'fd00::/8'])
  const addresses = words('10.1.255.1 10.2.0.1 127.0.0.1 127.0.0.2 fd12::1 fc00::1')
  expect(addresses.filter(guard)).toEqual(['10.1.255.1', '127.0.0.1', 'fd12::1'])
})

test.each(['', 'intranet', '10.0.0.0/33', '10.0.0.0/', '::/129', '10.0.0/8'])('the range %j is refused', (range) => {
  expect(() => createAddressGuard([range])).toThrow('is not an IP address or range')
})

test('loopback is told by the parsed host', () => {
  const hosts = words('localhost LOCALHOST 127.0.0.1 127.9.9.9 2130706433 [::1] 127.0.0.1.example localhost.example')
  expect(hosts.filter((host) => !isLoopback(new URL(`http://${host}`)))).toEqual(hosts.slice(-2))
})
