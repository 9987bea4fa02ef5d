import { murmur364 } from '@multiformats/murmur3'
import fc from 'fast-check'
import { expect, it } from 'vitest'
import { murmur64 } from './murmur.ts'

it('agrees with @multiformats/murmur3 on names of any length', async () => {
  const property = fc.asyncProperty(fc.string({ unit: 'binary', maxLength: 600, size: 'max' }), async (name) => {
    const { digest } = await murmur364.digest(Buffer.from(name))
    expect(murmur64(name)).toBe(Buffer.from(digest).readBigUInt64BE())
  })
  await fc.assert(property, { seed: 3, numRuns: 300, examples: [[''], ['a'.repeat(15)], ['a'.repeat(16)]] })
})
