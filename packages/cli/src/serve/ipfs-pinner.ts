// What lets "carpin serve" start from ipfs-pinner's command line and variables.
import { existsSync } from 'node:fs'
import { homedir } from 'node:os'
import { join, resolve } from 'node:path'
import type { Config } from '@carpin/core'
import type { Command } from 'commander'
import { listArgument } from '../common/arguments.ts'
import { usageError } from '../common/errors.ts'
import type { Terminal } from '../terminal/terminal.ts'

export interface IpfsPinnerFlags {
  ipfsGatewayUrls?: string[]
  jwt?: string
  w3AgentKey?: string
  w3DelegationFile?: string
  enableGc?: boolean
}

export function addIpfsPinnerFlags(command: Command): void {
  command
    .optionsGroup('As in ipfs-pinner (one dash works too):')
    .option('--ipfs-gateway-urls <urls>', 'gateways to read through, with %s for the CID', listArgument)
    .option('--jwt <token>', 'a token for the legacy web3.storage API (or WEB3_JWT)')
    .option('--w3-agent-key <key>', "a Storacha agent's key (or W3_AGENT_KEY)")
    .option('--w3-delegation-file <file>', "that agent's delegation (or W3_DELEGATION_FILE)")
    .option('--enable-gc', 'drop the local copy once a provider has a confirmed one')
}

export function parseBoolean(text: string, what: string): boolean {
  if (/^(1|t|true)$/i.test(text)) return true
  if (/^(0|f|false)$/i.test(text)) return false
  throw usageError(`${what} is ${JSON.stringify(text)}, and must be true or false`)
}

/** Spells Go's flags (`-port 1`, `-port=1`, `-enable-gc=false`) as commander reads them. */
export function fromGoFlags(args: string[], command: Command): string[] {
  const options = [...command.options, ...(command.parent?.options ?? [])]
  const rewritten: string[] = []
  for (let index = 0; index < args.length; index++) {
    const word = args[index] ?? ''
    const [, name, value] = /^--?([a-z][\w-]+)(?:=(.*))?$/s.exec(word) ?? []
    const option = options.find(({ long }) => long === `--${name}`)
    // A mistyped flag is named in the error, so its value, which may be a secret, stays out.
    if (!option) rewritten.push(name ? `--${name}` : word)
    else if (option.required)
      rewritten.push(`--${name}`, ...(value === undefined ? args.slice(++index, index + 1) : [value]))
    else if (value === undefined || parseBoolean(value, `--${name}`)) rewritten.push(`--${name}`)
  }
  return rewritten
}

type Providers = NonNullable<Config['providers']>

/** Credentials go to the configured provider of their type, whose `url` then holds, or else to a new one. */
function withCredentials(providers: Providers, credentials: { type: string; [key: string]: string }): Providers {
  const [name, configured] = Object.entries(providers).find(([, { type }]) => type === credentials.type) ?? []
  const kept = configured && !('status' in configured) ? configured : {}
  return { ...providers, [name ?? credentials.type]: { ...kept, ...credentials } as Providers[string] }
}

/** The configuration that these flags and variables make, and what an operator who uses them must know. */
export function applyIpfsPinnerFlags(
  flags: IpfsPinnerFlags,
  config: Config,
  { env, cwd }: Terminal,
): { overrides: Config; warnings: string[]; used: boolean } {
  const token = flags.jwt || env.WEB3_JWT
  const agentKey = flags.w3AgentKey || env.W3_AGENT_KEY
  const delegationFile = flags.w3DelegationFile || env.W3_DELEGATION_FILE
  const warnings: string[] = []
  const closed = (given: string): string =>
    `${given} is for a service that has closed, and uploads fail while it refuses them. Remove it, and add another provider with "carpin provider add NAME".`

  let providers = config.providers ?? {}
  if (token) {
    providers = withCredentials(providers, { type: 'web3storage', token })
    warnings.push(closed('-jwt (WEB3_JWT)'))
  }
  if (agentKey && delegationFile) {
    const path = resolve(cwd, delegationFile)
    if (!existsSync(path)) throw usageError(`The delegation file ${path} does not exist`)
    providers = withCredentials(providers, { type: 'storacha', agentKey, delegationFile: path })
    warnings.push(closed('-w3-agent-key (W3_AGENT_KEY)'))
  } else if (agentKey || delegationFile)
    throw usageError('-w3-agent-key and -w3-delegation-file must be given together')

  const used = Boolean(token || agentKey || flags.enableGc || flags.ipfsGatewayUrls)
  const oldRepository = env.IPFS_PATH || join(env.HOME || homedir(), '.ipfs')
  if (used && existsSync(join(oldRepository, 'blocks'))) {
    warnings.push(
      `Content in ${oldRepository} is not served. Run Kubo on that folder, add it as a provider, and run "carpin migrate --from NAME".`,
    )
  }
  const store = flags.enableGc ? { ...config.store, keep: false } : undefined
  const overrides: Config = { gateways: flags.ipfsGatewayUrls, store }
  // An empty list would say that every provider has left the configuration, though there may be no file to say so.
  if (token || agentKey) overrides.providers = providers
  return { overrides, warnings, used }
}
