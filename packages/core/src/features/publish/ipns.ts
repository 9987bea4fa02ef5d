// The `ipns` publisher. Records are signed here, and kept by the routers and by every Kubo among the providers.
import type { KeyObject } from 'node:crypto'
import { retry } from '../../net/retry.ts'
import { getIpnsRecord, parseRouter, putIpnsRecord } from '../../net/router.ts'
import { defaultIpnsRouters } from '../../read/public-services.ts'
import { networkSettings } from '../../read/settings.ts'
import { CarpinError, hasCode, toCarpinError } from '../../util/errors.ts'
import { readSecret, secretPath } from '../../util/secret-files.ts'
import { parseDuration } from '../../util/units.ts'
import { configuredKey, type KeyUse, makeNeededKey } from '../keys.ts'
import { parseName } from '../names/name.ts'
import { ipnsNameOf, newestFirst, readRecord, type SignedPointer, signRecord } from './ipns-record.ts'
import { lastTarget, type Outcome, type Publisher, type PublisherParts } from './publisher.ts'
import type { IpnsPublisherConfig, PublishContext } from './settings.ts'

/** Each throws `unsupported` if it turns out to keep no records. */
interface Keeper {
  label: string
  get(): Promise<Uint8Array | undefined>
  put(record: Uint8Array): Promise<void>
}

const hour = 3_600_000
/** However long its signature holds. */
const forgottenAfterMs = 48 * hour
/** As often as Kubo does. */
const putAgainMs = 4 * hour

const routersHint = 'Name a router that takes IPNS records in "routers", such as https://delegated-ipfs.dev.'

function keepersOf({ options, providers, calls }: PublishContext, name: string, signal: AbortSignal): Keeper[] {
  const { routers } = networkSettings(options)
  const chosen = options.routers ?? routers.filter((url) => defaultIpnsRouters.includes(url))
  // The caller tries again, with a put and its reading back as one step.
  const once = { signal, isFinal: () => true }
  return [
    ...chosen.map(parseRouter).map(
      (router): Keeper => ({
        label: `the router ${router.label}`,
        get: () => getIpnsRecord(router, name, signal),
        put: (record) => putIpnsRecord(router, name, record, signal),
      }),
    ),
    ...[...providers]
      .filter(([, provider]) => provider.putIpnsRecord && provider.readIpnsRecord)
      .map(
        ([label]): Keeper => ({
          label,
          get: () => calls.run(label, async (provider, call) => provider.readIpnsRecord?.(name, call), once),
          put: (record) =>
            calls.run(label, async (provider, call) => provider.putIpnsRecord?.(name, record, call), once),
        }),
      ),
  ]
}

const joined = (lead: string, failures: CarpinError[], hint: string): CarpinError =>
  new CarpinError(
    failures[0]?.code ?? 'invalid_config',
    `${lead}: ${failures.map(({ message }) => message).join('; ') || 'no router or Kubo provider keeps IPNS records'}`,
    { hint: failures.length > 0 ? hint : routersHint },
  )

async function findKey({
  context,
  label,
  config,
  known,
  isWriting,
}: PublisherParts<IpnsPublisherConfig>): Promise<{ key?: KeyObject; name: string }> {
  const file = `ipns-${label}.pem`
  const use: KeyUse = { signs: `the IPNS name of ${label}`, setting: `publishers.${label}.key`, fileName: () => file }
  const withName = (key: KeyObject): { key: KeyObject; name: string } => ({ key, name: ipnsNameOf(key) })
  if (config.key !== undefined) return withName(configuredKey(config.key, use))
  const kept = await readSecret(context.home, file)
  if (kept !== undefined) return withName(configuredKey(kept, { ...use, setting: secretPath(context.home, file) }))
  // A restored home knows the name and lacks its key. A new key would be another name.
  const name = known?.record ? parseName(known.address).id : undefined
  if (name && !isWriting) return { name }
  if (!name && isWriting) return withName(await makeNeededKey(context, use))
  const message = name
    ? `This home lacks the key of ipns://${name}`
    : `This home has no key for ${label}, and so no name`
  throw new CarpinError('invalid_config', message, {
    hint: `Give it as ${use.setting}: the home that made it has it as ${secretPath('', file)}.`,
  })
}

export async function openIpns(parts: PublisherParts<IpnsPublisherConfig>): Promise<Publisher> {
  const { context, label, config, known, policy } = parts
  const ttlMs = parseDuration(config.ttl ?? '5m')
  const lifetimeMs = parseDuration(config.lifetime ?? '30d')
  if (lifetimeMs < 1000 || lifetimeMs > 100 * 365 * 24 * hour || ttlMs > lifetimeMs) {
    const message = `publishers.${label}.lifetime must be from a second to 100 years, and no shorter than its ttl`
    throw new CarpinError('invalid_config', message)
  }
  const { key, name } = await findKey(parts)
  const address = `ipns://${name}`
  const remembered =
    known?.address === address && known.record
      ? [await readRecord(name, Buffer.from(known.record, 'base64'), 'the ledger')]
      : []

  /** Those that keep no records are in neither list. */
  async function atEach<T>(
    signal: AbortSignal,
    work: (keeper: Keeper) => Promise<T>,
  ): Promise<{ answers: T[]; failures: CarpinError[] }> {
    const answers: T[] = []
    const failures: CarpinError[] = []
    const ask = async (keeper: Keeper): Promise<void> => {
      try {
        answers.push(await retry(() => work(keeper), { policy, signal }))
      } catch (error) {
        if (!hasCode(error, 'unsupported')) failures.push(toCarpinError(error, keeper.label))
      }
    }
    await Promise.all(keepersOf(context, name, signal).map(ask))
    signal.throwIfAborted()
    return { answers, failures }
  }

  async function heldAt(keeper: Keeper): Promise<SignedPointer | undefined> {
    const record = await keeper.get()
    return record && readRecord(name, record, keeper.label)
  }

  /** Silence is never taken for "no record". Unless `needsAll`, one record makes up for a keeper that is down. */
  async function ask(signal: AbortSignal, needsAll: boolean): Promise<SignedPointer[]> {
    const { answers, failures } = await atEach(signal, heldAt)
    const held = answers.flatMap((answer) => answer ?? []).sort(newestFirst)
    if (answers.length > 0 && (failures.length === 0 || (held.length > 0 && !needsAll))) return held
    throw joined(`Cannot ask what ${address} points to`, failures, 'The name has not moved. Try again later.')
  }

  async function put(pointer: SignedPointer, signal: AbortSignal): Promise<Outcome> {
    const { answers, failures } = await atEach(signal, async (keeper) => {
      await keeper.put(pointer.record)
      const held = await heldAt(keeper)
      const isBehind = !held || newestFirst(pointer, held) < 0
      if (!isBehind && held.value === pointer.value) return keeper.label
      throw isBehind
        ? new CarpinError('remote_error', `${keeper.label} took the record, and does not give it back`, {
            retryable: true,
          })
        : new CarpinError('busy', `${keeper.label} has a newer record, which points to ${held.value}`)
    })
    const hint = 'Run the same command again.'
    if (answers.length === 0) throw joined(`Cannot put the record of ${address}`, failures, hint)
    return {
      pointer,
      lapses: new Date(Math.min(pointer.expires, Date.now() + forgottenAfterMs)).toISOString(),
      shortfall: failures[0] && joined(`${address} has moved only at ${answers.sort().join(', ')}`, failures, hint),
    }
  }

  async function publish(cid: string, signal: AbortSignal): Promise<Outcome> {
    const held = await ask(signal, false)
    const value = `/ipfs/${cid}`
    // The clock is the floor, so that a record which the network has forgotten and a reader has not is beaten too.
    const floor = BigInt(Math.floor(Date.now() / 1000))
    const sequence = [...held, ...remembered].reduce(
      (next, { sequence }) => (sequence < next ? next : sequence + 1n),
      floor,
    )
    const last = lastTarget(held.length > 0 ? held : remembered, value)
    return put(signRecord(key as KeyObject, { value, ttlMs, last, sequence, expires: Date.now() + lifetimeMs }), signal)
  }

  async function putAgain(signal: AbortSignal): Promise<Outcome> {
    const [newest] = [...(await ask(signal, false)), ...remembered].sort(newestFirst)
    if (!newest) throw new CarpinError('not_found', `${address} has no record`)
    // The sequence stays, so that a renewal cannot undo what another home publishes meanwhile.
    if (key && newest.expires - Date.now() < lifetimeMs / 2) {
      return put(signRecord(key, { ...newest, expires: Date.now() + lifetimeMs }), signal)
    }
    if (newest.expires > Date.now()) return put(newest, signal)
    throw new CarpinError('invalid_config', `The record of ${address} has expired, and this home lacks its key`, {
      hint: `Give it as publishers.${label}.key.`,
    })
  }

  return {
    address,
    read: (signal) => ask(signal, true),
    publish,
    upkeep: { everyMs: Math.min(putAgainMs, Math.ceil(lifetimeMs / 4)), putAgain },
  }
}
