// An Ethereum node with ENS's contracts, written from ENSIP-10, -21 and -23 and EIP-3668. Selectors are spelled out as
// those give them, and a call that is not encoded exactly as the ABI has it reverts.
import { json } from 'node:stream/consumers'
import { serveHttp } from './support.js'

const { concat, decodeAbiParameters, encodeAbiParameters, keccak256, namehash, parseAbiParameters, zeroAddress } =
  await import('viem')

const universal = '0xeeeeeeee14d718c2b47d9923deab1335e144eeee'
const mainRegistry = '0x00000000000c2e074ec69a0dfb2997ba6c7d2e1e'
export const resolver = '0x4976fb03c32e5b8cfe2b6ccb31c09ba78ebaba41'
const callback = '0xef46c0b8'

const encode = (types, ...values) => encodeAbiParameters(parseAbiParameters(types), values)
const decode = (types, data) => decodeAbiParameters(parseAbiParameters(types), data)

function revert(selector, types, ...values) {
  throw { reverted: concat([selector, encode(types, ...values)]) }
}

function argumentsOf(data, selector, types) {
  const values = data.startsWith(selector) && decode(types, `0x${data.slice(10)}`)
  if (!values || concat([selector, encode(types, ...values)]) !== data) revert('0x08c379a0', 'string', 'no such call')
  return values
}

function dnsDecode(encoded) {
  const bytes = Buffer.from(encoded.slice(2), 'hex')
  const labels = []
  let at = 0
  for (; bytes[at] > 0; at += bytes[at] + 1) labels.push(bytes.toString('utf8', at + 1, at + 1 + bytes[at]))
  if (at !== bytes.length - 1) revert('0xba4adc23', 'bytes', encoded)
  return labels
}

/** What a resolver answers to `text` or `contenthash`. `recordsOf` takes the node that the call names. */
function readRecord(data, recordsOf) {
  if (data.startsWith('0xbc1c58d1')) {
    return encode('bytes', recordsOf(argumentsOf(data, '0xbc1c58d1', 'bytes32')[0])?.contenthash ?? '0x')
  }
  const [node, key] = argumentsOf(data, '0x59d1d43c', 'bytes32, string')
  return encode('string', recordsOf(node)?.[key] ?? '')
}

/** What an honest gateway answers to a resolver's query: the record, and a digest that stands in for its signature. */
export function signedAnswer(query, records) {
  const result = readRecord(argumentsOf(query, '0x9061b923', 'bytes, bytes')[1], () => records)
  return encode('bytes, bytes32', result, keccak256(concat([query, result])))
}

/**
 * Serves `{ name: { textKey: value, contenthash } }`, which the test may go on changing. `*.name` is a wildcard. In
 * place of records a name may have `reverts`, or `offchain: { urls, batchUrls?, sender?, endless? }`.
 */
export function serveEns(names, { hasUniversal = true, registry = mainRegistry, wrapRevert = (data) => data } = {}) {
  const exactly = (node) => Object.entries(names).find(([name]) => namehash(name) === node)?.[1]

  function find(encoded) {
    const labels = dnsDecode(encoded)
    const wildcards = labels.map((_, at) => ['*', ...labels.slice(at + 1)].join('.'))
    const records = [labels.join('.'), ...wildcards].map((name) => names[name]).find(Boolean)
    if (!records || registry !== mainRegistry) revert('0x77209fe8', 'bytes', encoded)
    return { records, node: namehash(labels.join('.')) }
  }

  function lookUpOffchain({ urls, batchUrls, sender = universal }, query) {
    const batch = concat(['0xa780bab6', encode('(address, string[], bytes)[]', [[resolver, urls, query]])])
    const asked = batchUrls ? [batchUrls, batch] : [urls, query]
    revert('0x556f1830', 'address, string[], bytes, bytes4, bytes', sender, ...asked, callback, query)
  }

  function resolve(query) {
    const [encoded, data] = argumentsOf(query, '0x9061b923', 'bytes, bytes')
    const { records, node } = find(encoded)
    if (records.reverts) revert(...records.reverts)
    if (records.offchain) lookUpOffchain(records.offchain, query)
    const result = readRecord(data, (asked) => (asked === node ? records : undefined))
    return encode('bytes, address', result, resolver)
  }

  function resolveCallback(data) {
    const [response, query] = argumentsOf(data, callback, 'bytes, bytes')
    const { offchain } = find(argumentsOf(query, '0x9061b923', 'bytes, bytes')[0]).records
    if (offchain.endless) lookUpOffchain(offchain, query)
    const [[failed], [answer]] = offchain.batchUrls ? decode('bool[], bytes[]', response) : [[false], [response]]
    if (failed) throw { reverted: answer }
    const [result, digest] = decode('bytes, bytes32', answer)
    if (digest !== keccak256(concat([query, result]))) revert('0x95c0c752', 'bytes', '0x8baa579f')
    return encode('bytes, address', result, resolver)
  }

  function call(to, data) {
    if (to === universal && hasUniversal) return data.startsWith(callback) ? resolveCallback(data) : resolve(data)
    if (to === resolver) return readRecord(data, exactly)
    if (to !== registry) return '0x'
    return encode('address', exactly(argumentsOf(data, '0x0178b8bf', 'bytes32')[0]) ? resolver : zeroAddress)
  }

  return serveHttp(async (request, response) => {
    const { id, method, params } = await json(request)
    const reply = (fields) => response.end(JSON.stringify({ jsonrpc: '2.0', id, ...fields }))
    if (method !== 'eth_call') return reply({ error: { code: -32601, message: 'no such method' } })
    try {
      reply({ result: call(params[0].to.toLowerCase(), params[0].data) })
    } catch ({ reverted = '0x' }) {
      reply({ error: { code: 3, message: 'execution reverted', data: wrapRevert(reverted) } })
    }
  })
}
