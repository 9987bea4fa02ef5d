import { CID } from 'multiformats/cid'
import type { Hex } from 'viem'
import { requestOk } from '../../net/http.ts'
import { retry } from '../../net/retry.ts'
import { secretsInUrl } from '../../net/secrets.ts'
import { CarpinError, systemCode } from '../../util/errors.ts'
import { quoted } from '../lists/entries.ts'
import { type Answer, defaultTtlMs } from './name.ts'
import type { NamesSettings } from './settings.ts'

type Settings = NamesSettings['names']

const mainRegistry = '0x00000000000C2E074eC69A0dFb2997BA6C7d2e1e'
const signatures = [
  'function resolver(bytes32 node) view returns (address)',
  'function text(bytes32 node, string key) view returns (string)',
  'function contenthash(bytes32 node) view returns (bytes)',
]
const contentNamespaces: Record<string, string> = { e301: 'ipfs', e501: 'ipns' }

/** One of a name's text records. Empty if it is not set. */
export function readEnsText(settings: Settings, name: string, key: string, signal: AbortSignal): Promise<string> {
  return askResolver(settings, name, 'text', [key], signal)
}

export async function resolveEns(settings: Settings, name: string, signal: AbortSignal): Promise<Answer> {
  const hash = await askResolver(settings, name, 'contenthash', [], signal)
  const namespace = contentNamespaces[hash.slice(2, 6)]
  try {
    if (namespace)
      return { value: `/${namespace}/${CID.decode(Buffer.from(hash.slice(6), 'hex'))}`, ttlMs: defaultTtlMs }
  } catch {
    // A hash that holds no CID is as good as none.
  }
  throw new CarpinError('not_found', `${name} has no content hash that points to IPFS`)
}

/** Asks the registry for the name's resolver, and then that. No contract can send us to a URL of its choosing. */
async function askResolver(
  settings: Settings,
  name: string,
  functionName: 'text' | 'contenthash',
  args: string[],
  signal: AbortSignal,
): Promise<string> {
  const url = settings?.ethereumRpc
  if (!url) {
    throw new CarpinError('invalid_config', `Cannot look up ${name}: no Ethereum node is configured`, {
      hint: 'Set names.ethereumRpc to a JSON-RPC URL, or pass --ethereum-rpc.',
    })
  }
  const [viem, ens] = await loadViem()
  const abi = viem.parseAbi(signatures)
  let node: Hex
  try {
    node = ens.namehash(ens.normalize(name))
  } catch (cause) {
    throw new CarpinError('invalid_argument', `${quoted(name)} is not a valid ENS name`, { cause })
  }

  async function call(to: string, functionName: string, args: string[]): Promise<string> {
    const data = viem.encodeFunctionData({ abi, functionName, args: [node, ...args] })
    const json = { jsonrpc: '2.0', id: 1, method: 'eth_call', params: [{ to, data }, 'latest'] }
    const secrets = secretsInUrl(`${url}`)
    const response = await retry(() => requestOk(`${url}`, { method: 'POST', json, secrets, signal }), {
      policy: { attempts: 3, minDelayMs: 250, maxDelayMs: 2000 },
      signal,
    })
    const { result, error } = await response.json<{ result?: Hex; error?: { message?: unknown } }>(1_000_000)
    if (error) {
      throw new CarpinError('remote_error', `Cannot look up ${name}: ${response.excerpt(String(error.message))}`, {
        hint: 'Names whose records are kept off the chain are not supported.',
      })
    }
    try {
      return String(viem.decodeFunctionResult({ abi, functionName, data: result ?? '0x' }))
    } catch {
      throw response.unexpected(`it has no ENS contract at ${to}`)
    }
  }

  const resolver = await call(settings?.ensRegistry ?? mainRegistry, 'resolver', [])
  if (BigInt(resolver) === 0n)
    throw new CarpinError('not_found', `${name} is not registered in ENS, or has no resolver`)
  return call(resolver, functionName, args)
}

export async function loadViem(): Promise<[typeof import('viem'), typeof import('viem/ens')]> {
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
