// The `ipns` publisher. Records are signed here, and kept by the routers and by every Kubo among the providers.
import type { KeyObject } from 'node:crypto'
import { retry } from '../../net/retry.ts'
import { CarpinError, hasCode, toCarpinError } from '../../util/errors.ts'
import { readSecret, secretPath } from '../../util/secret-files.ts'
import { parseDuration } from '../../util/units.ts'
import { configuredKey, type KeyUse, makeNeededKey } from '../keys.ts'
import { parseName } from '../names/name.ts'
import { type Keeper, keepersOf } from './ipns-keepers.ts'
import { ipnsNameOf, newestFirst, readRecord, type SignedPointer, signRecord } from './ipns-record.ts'
import { lastTarget, type Outcome, type Pointer, type Publisher, type PublisherParts } from './publisher.ts'
import type { IpnsPublisherConfig } from './settings.ts'

/** An offline Kubo tells only the value. */
type Held = SignedPointer | Pointer

const isSigned = (held: Held): held is SignedPointer => 'sequence' in held

const hour = 3_600_000
/** However long its signature holds. */
const forgottenAfterMs = 48 * hour
/** As often as Kubo does. */
const putAgainMs = 4 * hour

const routersHint = 'Name a router that takes IPNS records in "routers", such as https://delegated-ipfs.dev.'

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

  async function heldAt(keeper: Keeper): Promise<Held | undefined> {
    const found = await keeper.get()
    return typeof found === 'string' ? { value: found, ttlMs } : found && readRecord(name, found, keeper.label)
  }

  /** Silence is never taken for "no record". Unless `needsAll`, one record makes up for a keeper that is down. */
  async function ask(signal: AbortSignal, needsAll: boolean): Promise<Held[]> {
    const { answers, failures } = await atEach(signal, heldAt)
    const found = answers.flatMap((answer) => answer ?? [])
    const held = [...found.filter(isSigned).sort(newestFirst), ...found.filter((each) => !isSigned(each))]
    if (answers.length > 0 && (failures.length === 0 || (held.length > 0 && !needsAll))) return held
    throw joined(`Cannot ask what ${address} points to`, failures, 'The name stays where it was. Try again later.')
  }

  async function put(pointer: SignedPointer, signal: AbortSignal): Promise<Outcome> {
    const { answers, failures } = await atEach(signal, async (keeper) => {
      await keeper.put(pointer.record)
      const held = await heldAt(keeper)
      const order = held && isSigned(held) ? newestFirst(pointer, held) : undefined
      if (held?.value === pointer.value && (order ?? 0) >= 0) return keeper.label
      if (held && (order ?? 0) > 0) {
        throw new CarpinError('busy', `${keeper.label} has a newer record, which points to ${held.value}`)
      }
      const message = `${keeper.label} took the record, and does not give it back`
      if (held || !keeper.isNode) throw new CarpinError('remote_error', message, { retryable: true })
      // A node with no routing says yes to every record, and so misleads no reader with an old one.
      context.notify({ level: 'warn', message: `${message}. Is its routing turned off?` })
      throw new CarpinError('unsupported', message)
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
    const floor = BigInt(Date.now())
    const sequence = [...held.filter(isSigned), ...remembered].reduce(
      (next, { sequence }) => (sequence < next ? next : sequence + 1n),
      floor,
    )
    const last = lastTarget(held.length > 0 ? held : remembered, value)
    return put(signRecord(key as KeyObject, { value, ttlMs, last, sequence, expires: Date.now() + lifetimeMs }), signal)
  }

  async function putAgain(signal: AbortSignal): Promise<Outcome> {
    const [newest] = [...(await ask(signal, false)).filter(isSigned), ...remembered].sort(newestFirst)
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
