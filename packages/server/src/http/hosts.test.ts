import { expect, test } from 'vitest'
import { isAllowedHost, isLoopback, isSameOrigin } from './hosts.ts'

test.each(['127.0.0.1', '127.8.9.10', '::1', '::ffff:127.0.0.1'])('%s is loopback', (address) => {
  expect(isLoopback(address)).toBe(true)
})

test.each(['', '0.0.0.0', '::', '192.0.2.1', '127.0.0.1.example', '::ffff:192.0.2.1'])('"%s" is not', (address) => {
  expect(isLoopback(address)).toBe(false)
})

const allowed = ['pinner', '*.example.org']

test.each(['localhost', 'LocalHost.:3001', '192.0.2.1:80', '[::1]:3001', 'pinner:3001', 'a.b.example.org'])(
  'answers to %s',
  (host) => expect(isAllowedHost(host, allowed)).toBe(true),
)

test.each(['', 'other', 'localhost.example', '127.0.0.1.example', 'badexample.org', 'a@localhost', '[x]', 'pinner/x'])(
  'does not answer to "%s"',
  (host) => expect(isAllowedHost(host, allowed)).toBe(false),
)

test('a star allows every name', () => {
  expect(isAllowedHost('anything.example', ['*'])).toBe(true)
})

test('an origin is the same only with the same name and port', () => {
  expect(isSameOrigin('http://localhost:3001', 'localhost:3001')).toBe(true)
  expect(isSameOrigin('https://pins.example', 'Pins.example')).toBe(true)
  for (const origin of ['null', 'http://localhost:3002', 'http://localhost', 'http://127.0.0.1:3001']) {
    expect(isSameOrigin(origin, 'localhost:3001')).toBe(false)
  }
})
