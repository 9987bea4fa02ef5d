import fc from 'fast-check'
import { expect, test } from 'vitest'
import { parseRetryAfter, reasonIn, statusError } from './failures.ts'
import { basicAuth, excerpt, secretsIn } from './secrets.ts'

test.each([
  [400, '', 'remote_error', false],
  [401, 'quota', 'unauthorized', false],
  [402, '', 'quota_exceeded', false],
  [403, '', 'forbidden', false],
  [403, 'Account over storage limit', 'quota_exceeded', false],
  [409, 'INSUFFICIENT_FUNDS', 'quota_exceeded', false],
  [413, '', 'limit_exceeded', false],
  [429, 'request quota for this minute', 'rate_limited', true],
  [500, '', 'remote_error', true],
  [500, 'write: no space left on device', 'quota_exceeded', false],
  [501, '', 'remote_error', false],
  [504, '', 'timeout', true],
  [507, '', 'quota_exceeded', false],
])('%i %j is %s', (status, reason, code, retryable) => {
  const retryAfterMs = retryable ? 2000 : undefined
  expect(statusError('it', status, reason, '2')).toMatchObject({ code, retryable, retryAfterMs })
})

test('Retry-After is seconds or a date', () => {
  const now = Date.parse('2030-01-01T00:00:00Z')
  const values = ['3', '0.5', 'Tue, 01 Jan 2030 00:01:00 GMT', 'Mon, 01 Jan 2029 00:00:00 GMT', '-1', 'soon', undefined]
  expect(values.map((value) => parseRetryAfter(value, now))).toEqual([3000, 500, 60_000, 0, ...Array(3)])
})

test.each([
  ['{"error":{"reason":"BAD","details":"why"}}', 'BAD: why'],
  ['{"error":"invalid_cid","message":"why"}', 'invalid_cid: why'],
  ['{"Message":"why","Code":0}', 'why'],
  ['<html><head><title>why</title>', 'why'],
  ['why', 'why'],
])('the reason in %s', (body, reason) => expect(reasonIn(body)).toBe(reason))

test('an excerpt hides each form of a password, and credentials in URLs', () => {
  const header = basicAuth('me', 'p"w/ord &c')
  const text = `${header}\n${JSON.stringify('p"w/ord &c')} ${encodeURIComponent('p"w/ord &c')} https://a:b@host/ \x1b[2J`
  expect(excerpt(text, secretsIn([['authorization', header]]))).toBe('Basic *** "***" *** https://host/ [2J')
})

test('whatever the body, its excerpt is one short line without the secret', () => {
  const secret = 'Zq8-secret-Zq8'
  const bodies = fc.array(
    fc.oneof(fc.string({ unit: 'binary', maxLength: 400, size: 'max' }), fc.json(), fc.constant(secret)),
  )
  const property = fc.property(bodies, (parts) => {
    const text = excerpt(reasonIn(parts.join('')), [secret])
    expect(text).toMatch(/^\P{Cc}{0,303}$/u)
    expect(text).not.toContain('Zq8')
  })
  fc.assert(property, { seed: 1, numRuns: 300 })
})
