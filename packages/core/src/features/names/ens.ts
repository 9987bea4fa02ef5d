// ENS records, through the Universal Resolver (ENSIP-23), which finds a name's resolver or its parent's wildcard.
import { CID } from 'multiformats/cid'
import type { Hex } from 'viem'
import { CarpinError, systemCode } from '../../util/errors.ts'
import { quoted } from '../lists/entries.ts'
import { Contracts, tryDecode, type Viem } from './ethereum.ts'
import { type Answer, defaultTtlMs, libp2pKey } from './name.ts'
import type { NamesSettings } from './settings.ts'

type Settings = NamesSettings['names']

interface Question {
  viem: Viem
  contracts: Contracts
  name: string
  node: Hex
  /** The call that reads the record from a resolver. */
  data: Hex
}

const universalResolver = '0xeEeEEEeE14D718C2B47D9923Deab1335E144EeEe'
const mainRegistry = '0x00000000000C2E074eC69A0dFb2997BA6C7d2e1e'
const recordSignatures: string[] = [
  'function text(bytes32 node, string key) view returns (string)',
  'function contenthash(bytes32 node) view returns (bytes)',
]
const signatures = [
  'function resolver(bytes32 node) view returns (address)',
  'function resolve(bytes name, bytes data) view returns (bytes result, address resolver)',
  'error ResolverNotFound(bytes name)',
  'error ResolverNotContract(bytes name, address resolver)',
  'error UnsupportedResolverProfile(bytes4 selector)',
  'error ResolverError(bytes data)',
  'error HttpError(uint16 status, string message)',
] as const

/** One of a name's text records. Empty if it is not set. */
export function readEnsText(settings: Settings, name: string, key: string, signal: AbortSignal): Promise<string> {
  return readRecord(settings, name, 'text', [key], signal)
}

export async function resolveEns(settings: Settings, name: string, signal: AbortSignal): Promise<Answer> {
  const value = pathIn(await readRecord(settings, name, 'contenthash', [], signal))
  if (value) return { value, ttlMs: defaultTtlMs }
  throw new CarpinError('not_found', `${name} has no content hash that points to IPFS`)
}

/** A content hash is a namespace and a CID. One that holds no CID is as good as none. */
function pathIn(hash: string): string | undefined {
  const cid = tryDecode(() => CID.decode(Buffer.from(hash.slice(6), 'hex')))
  if (cid && hash.startsWith('0xe301')) return `/ipfs/${cid}`
  if (!cid || !hash.startsWith('0xe501')) return undefined
  // Older ones label a key as dag-pb, or inline the text of a domain or a peer id. An inlined key is never text.
  const text = cid.multihash.code === 0 ? Buffer.from(cid.multihash.digest).toString('latin1') : ''
  return `/ipns/${/^[!-~]+$/.test(text) ? text.replace(/^\/ipns\//, '') : CID.createV1(libp2pKey, cid.multihash)}`
}

async function readRecord(
  settings: Settings,
  name: string,
  functionName: 'text' | 'contenthash',
  args: string[],
  signal: AbortSignal,
): Promise<string> {
  const { ethereumRpc: rpc, ensRegistry = mainRegistry, allowAddresses } = settings ?? {}
  if (!rpc) {
    throw new CarpinError('invalid_config', `Cannot look up ${name}: no Ethereum node is configured`, {
      hint: 'Set names.ethereumRpc to a JSON-RPC URL, or pass --ethereum-rpc.',
    })
  }
  const [viem, ens] = await loadViem()
  let normal: string
  try {
    normal = ens.normalize(name)
  } catch (cause) {
    throw new CarpinError('invalid_argument', `${quoted(name)} is not a valid ENS name`, { cause })
  }
  const abi = viem.parseAbi(recordSignatures)
  const node = ens.namehash(normal)
  const contracts = new Contracts({ viem, name, rpc, allowAddresses, signal })
  const data = viem.encodeFunctionData({ abi, functionName, args: [node, ...args] })
  const question = { viem, contracts, name, node, data }

  // The Universal Resolver knows only the main registry.
  const encoded = ensRegistry.toLowerCase() === mainRegistry.toLowerCase() ? dnsEncoded(normal) : undefined
  const result = (encoded && (await askUniversal(question, encoded))) ?? (await askRegistry(question, ensRegistry))
  if (result === '0x') return ''
  const record = tryDecode(() => viem.decodeFunctionResult({ abi, functionName, data: result }))
  if (record === undefined) throw contracts.failure('its resolver gave a malformed record')
  return String(record)
}

/** Each label after its length, and then a zero. Undefined if a length does not fit in its byte. */
function dnsEncoded(name: string): Hex | undefined {
  const labels = name.split('.').map((label) => Buffer.from(label))
  if (labels.some(({ length }) => length > 255)) return undefined
  return `0x${Buffer.concat(labels.flatMap((label) => [Buffer.of(label.length), label])).toString('hex')}00`
}

const unregistered = (name: string): CarpinError =>
  new CarpinError('not_found', `${name} is not registered in ENS, or has no resolver`)

/** Undefined where the chain has no Universal Resolver, or the node does not say what it reverted with. */
async function askUniversal({ viem, contracts, name, data }: Question, encoded: Hex): Promise<Hex | undefined> {
  const resolve = { abi: viem.parseAbi(signatures), functionName: 'resolve' } as const
  const reply = await contracts.call(universalResolver, viem.encodeFunctionData({ ...resolve, args: [encoded, data] }))
  if ('result' in reply) return tryDecode(() => viem.decodeFunctionResult({ ...resolve, data: reply.result })[0])
  if (reply.reverted === '0x') return undefined
  const error = tryDecode(() => viem.decodeErrorResult({ abi: resolve.abi, data: reply.reverted }))
  switch (error?.errorName) {
    case 'ResolverNotFound':
    case 'ResolverNotContract':
      throw unregistered(name)
    case 'UnsupportedResolverProfile':
      return '0x'
    case 'HttpError':
      throw contracts.failure(`the gateway of its resolver answered with status ${error.args[0]}`)
    case 'ResolverError':
      throw contracts.failure(`its resolver failed with the error ${error.args[0].slice(0, 10)}`)
    default:
      throw contracts.failure(reply.reason)
  }
}

/** Asks the registry for the name's own resolver, and then that. */
async function askRegistry({ viem, contracts, name, node, data }: Question, registry: string): Promise<Hex> {
  async function call(to: string, data: Hex): Promise<Hex> {
    const reply = await contracts.call(to, data)
    if ('reverted' in reply) throw contracts.failure(reply.reason)
    if (reply.result.length >= 66) return reply.result
    throw contracts.failure(`the node has no ENS contract at ${to}`, 'Check that it is a node of the right chain.')
  }
  const find = { abi: viem.parseAbi(signatures), functionName: 'resolver' } as const
  const found = await call(registry, viem.encodeFunctionData({ ...find, args: [node] }))
  const resolver = viem.decodeFunctionResult({ ...find, data: found })
  if (BigInt(resolver) === 0n) throw unregistered(name)
  return call(resolver, data)
}

export async function loadViem(): Promise<[Viem, typeof import('viem/ens')]> {
  try {
    return [await import('viem'), await import('viem/ens')]
  } catch (cause) {
    if (systemCode(cause) !== 'ERR_MODULE_NOT_FOUND') throw cause
    throw new CarpinError('unsupported', 'ENS names need the viem package, which is not installed', {
      hint: 'Install it beside carpin: npm install viem',
      cause,
    })
  }
}
