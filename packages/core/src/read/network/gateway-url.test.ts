import { expect, test } from 'vitest'
import { parseCid } from '../../util/cid.ts'
import { gatewayUrl, parseGateway } from './gateway-url.ts'

const v0 = 'QmUNLLsPACCz1vLxQVkXqqLX5R1X345qqfHbsf67hvA3Nn'
const v1 = 'bafybeiczsscdsbs7ffqz55asqdf3smv6klcw3gofszvwlyarci47bgf354'

test.each([
  ['https://g.example', `https://g.example/ipfs/${v0}/a%3F%24%26?format=raw`],
  [' https://g.example/ipfs/ ', `https://g.example/ipfs/${v0}/a%3F%24%26?format=raw`],
  ['https://g.example/key?t=a%20b', `https://g.example/key/ipfs/${v0}/a%3F%24%26?t=a%20b&format=raw`],
  ['https://g.example/ipfs/%s', `https://g.example/ipfs/${v0}/a%3F%24%26?format=raw`],
  ['https://%s.ipfs.g.example', `https://${v1}.ipfs.g.example/a%3F%24%26?format=raw`],
  ['https://g.example/get?cid=%s', `https://g.example/get?cid=${v0}/a%3F%24%26&format=raw`],
])('%s', (text, expected) => {
  expect(gatewayUrl(parseGateway(text), { root: parseCid(v0), path: ['a?$&'] }, { format: 'raw' }).href).toBe(expected)
})

test('two spellings of one gateway share its health, and its label is its origin', () => {
  expect(parseGateway('https://g.example/').id).toBe(parseGateway('https://g.example/ipfs/%s').id)
  expect(parseGateway('https://me:pw@%s.ipfs.g.example/key').label).toBe('https://*.ipfs.g.example')
})
