import fc from 'fast-check'
import { expect, test } from 'vitest'
import { formatAddress, parseAddress, tryParseAddress } from './address.ts'

const v0 = 'QmUNLLsPACCz1vLxQVkXqqLX5R1X345qqfHbsf67hvA3Nn'
const v1 = 'bafybeiczsscdsbs7ffqz55asqdf3smv6klcw3gofszvwlyarci47bgf354'

test.each([
  [v0, v0],
  [`${v1}/a%20b/c?d#e`, `${v1}/a%20b/c?d#e`],
  [`/ipfs/${v0}//a/`, `${v0}/a`],
  [`ipfs://${v0}/a%20b?x=1#y`, `${v0}/a b`],
  [`IPFS://ipfs/${v0}/100%`, `${v0}/100%`],
  [`https://me:pw@gateway.example/key/ipfs/${v0}/ipfs/1.json?token=x`, `${v0}/ipfs/1.json`],
  [`https://${v1.toUpperCase()}.ipfs.gateway.example/ipfs/a`, `${v1}/ipfs/a`],
  [`https://gateway.ipfs.example/ipfs/${v1}`, v1],
])('%s', (text, expected) => {
  expect(formatAddress(parseAddress(text))).toBe(expected)
})

test.each(['', '/ipfs/', `/ipns/${v1}`, `https://gateway.example/${v1}`, `${v0}x`, `${v1}${'/a'.repeat(2000)}`])(
  'refuses what is not an address (%#)',
  (text) => expect(() => parseAddress(text)).toThrow('is not a CID or an IPFS path'),
)

test("an error leaves a URL's secrets out", () => {
  expect(() => parseAddress('https://me:hush@gateway.example/x?token=hush')).toThrow('"https://gateway.example/x" is')
})

test('any text gives an address or nothing', () => {
  const piece = fc.oneof(fc.constantFrom(v0, v1, 'ipfs', '://', 'https', '/', '.', '%', '?', '@'), fc.string())
  const property = fc.property(fc.array(piece), (pieces) => {
    const address = tryParseAddress(pieces.join(''))
    return !address || address.path.every((name) => name !== '')
  })
  fc.assert(property, { seed: 1, numRuns: 2000 })
})
