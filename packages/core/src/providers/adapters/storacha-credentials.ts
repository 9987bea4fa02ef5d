import { createReadStream } from 'node:fs'
import { buffer } from 'node:stream/consumers'
import { base64 } from 'multiformats/bases/base64'
import { CID } from 'multiformats/cid'
import { identity } from 'multiformats/hashes/identity'
import { CarpinError, systemCode, toCarpinError } from '../../util/errors.ts'
import { decodeText } from '../../util/text.ts'
import type { StorachaConfig } from './config.ts'

export type Library = Awaited<ReturnType<typeof loadLibrary>>

/** `@storacha/client` is large, and so an optional peer. A bundler does without it only if each is awaited in a `try`. */
export async function loadLibrary(name: string) {
  try {
    const { create } = await import('@storacha/client')
    const signer = await import('@storacha/client/principal/ed25519')
    const proof = await import('@storacha/client/proof')
    const { StoreMemory } = await import('@storacha/client/stores/memory')
    const { uploadServiceConnection } = await import('@storacha/client/service')
    return { create, parseKey: signer.parse, parseProof: proof.parse, StoreMemory, connect: uploadServiceConnection }
  } catch (error) {
    if (!/^ERR_(MODULE_NOT_FOUND|PACKAGE_PATH_NOT_EXPORTED)$/.test(systemCode(error) ?? '')) throw error
    throw new CarpinError('invalid_config', `Provider ${name} needs the package @storacha/client`, {
      hint: 'Install it beside carpin: npm install @storacha/client@2',
      cause: error,
    })
  }
}

export interface Credentials {
  agent: ReturnType<Library['parseKey']>
  delegation: Awaited<ReturnType<Library['parseProof']>>
}

const carCodec = 0x0202
const maxDelegationBytes = 2 ** 20
const uploadAbilities = ['space/blob/add', 'space/index/add', 'upload/add']

const delegationHint = (agent: Credentials['agent']): string =>
  `Make one with: storacha delegation create ${agent.did()} -o proof.car --can "space/*" --can "upload/*"`

/** A file holds the delegation's CAR, or that CAR in base64. The library reads only the second. */
async function delegationText(name: string, { delegation, delegationFile }: StorachaConfig): Promise<string> {
  if (delegation) return delegation.replace(/\s/g, '')
  if (!delegationFile) {
    throw new CarpinError('invalid_config', `Provider ${name} has no delegation`, {
      hint: `Set providers.${name}.delegationFile or providers.${name}.delegation.`,
    })
  }
  const bytes = await buffer(createReadStream(delegationFile, { end: maxDelegationBytes })).catch((error: unknown) => {
    const { message } = toCarpinError(error, `Cannot read the delegation of ${name} at ${delegationFile}`)
    throw new CarpinError('invalid_config', message, { cause: error })
  })
  const text = decodeText(bytes).replace(/\s/g, '')
  return /^[\w+/=-]+$/.test(text) ? text : CID.createV1(carCodec, identity.digest(bytes)).toString(base64)
}

/** The library's own errors are left out, as they may quote the key. */
export async function readCredentials(name: string, config: StorachaConfig, library: Library): Promise<Credentials> {
  let agent: Credentials['agent']
  try {
    agent = library.parseKey(config.agentKey.trim())
  } catch {
    throw new CarpinError('invalid_config', `The agentKey of ${name} is not an ed25519 private key`, {
      hint: 'It starts with "Mg". "storacha key create" makes one.',
    })
  }
  const refusal = (reason: string): CarpinError =>
    new CarpinError('invalid_config', `The delegation of ${name} ${reason}`, { hint: delegationHint(agent) })
  const delegation = await library
    .parseProof(await delegationText(name, config))
    .then((parsed) => (parsed.capabilities.length > 0 ? parsed : undefined))
    .catch(() => undefined)
  if (!delegation) throw refusal('is not a UCAN delegation')
  const audience = delegation.audience.did()
  if (audience !== agent.did()) throw refusal(`was made for ${audience}, and the agentKey is ${agent.did()}`)
  return { agent, delegation }
}

function allows({ delegation }: Credentials, ability: string): boolean {
  return delegation.capabilities.some(
    ({ can }) => can === ability || (can.endsWith('*') && ability.startsWith(can.slice(0, -1))),
  )
}

/** Throws `unsupported` for what the delegation does not cover, since many cover uploads alone. */
export function requireAbility(name: string, credentials: Credentials, ability: string): void {
  const hint = delegationHint(credentials.agent)
  if (credentials.delegation.expiration * 1000 <= Date.now()) {
    throw new CarpinError('unauthorized', `The delegation of ${name} has expired`, { hint })
  }
  const missing = (ability === 'upload/add' ? uploadAbilities : [ability]).find((one) => !allows(credentials, one))
  if (missing) throw new CarpinError('unsupported', `The delegation of ${name} does not allow ${missing}`, { hint })
}
