import type { IncomingMessage } from 'node:http'
import { describe, expect, test } from 'vitest'
import { resolveSettings, type ServerSettings } from '../context/settings.ts'
import { applyRules, parseRules } from './redirects.ts'
import { labelOf, rootOf, siteHostOf } from './site-host.ts'

describe('a host', () => {
  const kindOf = (host: string, settings: ServerSettings): string =>
    siteHostOf(resolveSettings(settings), { headers: { host } } as IncomingMessage)?.kind ?? 'api'

  test.each<[string, ServerSettings, string]>([
    ['x.ipfs.localhost:3001', {}, 'subdomain'],
    ['X.IPNS.LocalHost.', { allowedHosts: ['*'] }, 'subdomain'],
    ['x.ipfs.localhost.example', {}, 'api'],
    ['x.ipfs.example.org', { subdomainHosts: ['example.org'], allowedHosts: ['*.example.org'] }, 'subdomain'],
    ['x.ipfs.ipfs.example.org', { subdomainHosts: ['ipfs.example.org'] }, 'subdomain'],
    ['pins.ipfs.example.org', { subdomainHosts: ['example.org'], allowedHosts: ['pins.ipfs.example.org'] }, 'api'],
    ['example.org', { subdomainHosts: ['example.org'] }, 'parent'],
    ['example.org', { subdomainHosts: ['example.org'], allowedHosts: ['*'] }, 'api'],
    ['example.org', { subdomainHosts: ['example.org'], dnslinkHosts: ['*'] }, 'parent'],
    ['docs.example.org', { dnslinkHosts: ['docs.example.org'], allowedHosts: ['*'] }, 'dnslink'],
    ['docs.example.org', { dnslinkHosts: ['docs.example.org'], allowedHosts: ['docs.example.org'] }, 'dnslink'],
    ['pins.example.org', { dnslinkHosts: ['*'], allowedHosts: ['*.example.org'] }, 'api'],
    ['ipfs.example.org', { dnslinkHosts: ['*.example.org'], publicUrl: 'https://ipfs.example.org' }, 'api'],
    ['localhost', { dnslinkHosts: ['*'], subdomainHosts: ['localhost'] }, 'api'],
    ['127.0.0.1:3001', { dnslinkHosts: ['*'], subdomainHosts: ['*'] }, 'api'],
  ])('%s with %j is %s', (host, settings, kind) => expect(kindOf(host, settings)).toBe(kind))

  test('cannot be both the public one and a site', () => {
    const settings = { publicUrl: 'https://example.org', dnslinkHosts: ['Example.org'] }
    expect(() => resolveSettings(settings)).toThrow('would serve only its site')
  })

  test('for subdomains is not written as its DNS record is', () => {
    expect(() => resolveSettings({ subdomainHosts: ['*.ipfs.example.org'] })).toThrow('takes the domain above')
  })

  test('holds a domain in one label', () => {
    expect(labelOf('ipns', 'en.wikipedia-on-ipfs.org')).toBe('en-wikipedia--on--ipfs-org')
    for (const name of ['en.wikipedia-on-ipfs.org', 'xn--bcher-kva.example']) {
      expect(rootOf('ipns', labelOf('ipns', name)).root).toBe(name)
    }
    expect(() => labelOf('ipns', `${'a-'.repeat(25)}a.org`)).toThrow('too long for a host name')
  })
})

describe('_redirects', () => {
  test.each([
    ['/old /new', ['old'], '', { status: 301, location: '/new' }],
    ['\uFEFF# note\r\n\r\n \t/old/ /new 302 \r\n/old /late', ['old'], '', { status: 302, location: '/new' }],
    ['/old /new', ['old', 'more'], '', undefined],
    ['/p/:id/:idea /q/:idea-:id/:id', ['p', '1', '2'], '', { status: 301, location: '/q/2-1/1' }],
    ['/p/:a/:b /q/:a/:b', ['p', ':b', 'x'], '', { status: 301, location: '/q/%3Ab/x' }],
    ['/p/* https://a.example:8/:splat', ['p', 'b', 'c'], '', { status: 301, location: 'https://a.example:8/b/c' }],
    ['/p/* /:splat/a.example', ['p'], '', { status: 301, location: '/a.example' }],
    ['/* /:splat', ['/a.example', '\\\r\n?'], '', { status: 301, location: '/%2Fa.example/%5C%0D%0A%3F' }],
    ['/caf%C3%A9 /thé', ['café'], '', { status: 301, location: '/th%C3%A9' }],
    ['/p/:a /q?a=:a&b=1#top', ['p', 'x&y'], '?b=2&c', { status: 301, location: '/q?a=x%26y&b=2&c#top' }],
    ['/* /app/:splat.html?x 200', ['a b'], '?y', { status: 200, names: ['app', 'a b.html'] }],
    ['/* /404.html 404', ['x'], '', { status: 404, names: ['404.html'] }],
  ])('%j at %j%s', (text, names, search, outcome) => {
    expect(applyRules(parseRules(text), names, search)).toEqual(outcome)
  })

  test.each([
    ['/a', 'is not "FROM TO'],
    ['/a /b 301 x', 'is not "FROM TO'],
    ['/a /b 301!', 'forces'],
    ['/a /b 304', 'has a status'],
    ['a /b', 'starts with'],
    ['/*/a /b', 'has a "*"'],
    ['/a javascript:alert(1)', 'leads to neither'],
    ['/:a/:a /b', 'names a placeholder twice'],
  ])('refuses %s', (line, problem) => expect(() => parseRules(`/x /y\n${line}`)).toThrow(`line 2 ${problem}`))

  test('makes no proxy, and no URL without end', () => {
    expect(() => applyRules(parseRules('/* https://a.example 200'), ['x'], '')).toThrow('no proxy')
    expect(() => applyRules(parseRules(`/* /${':splat'.repeat(9000)}`), ['x'.repeat(9000)], '')).toThrow('8192')
  })
})
