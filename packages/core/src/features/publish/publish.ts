// Moving names: find the root, have a provider vouch for it, and then run each publisher.
import type { CID } from 'multiformats/cid'
import { tryParseAddress } from '../../format/address.ts'
import { damage } from '../../ledger/tables/pins.ts'
import { askAbout } from '../../pins/ask.ts'
import { findNamed } from '../../pins/named.ts'
import { servesIpfs } from '../../pins/origins.ts'
import type { Pin, Publication } from '../../pins/pin.ts'
import { copiesOf } from '../../pins/queries.ts'
import type { PinOptions } from '../../pins/types.ts'
import { withSignals } from '../../util/abort.ts'
import { parseCid, rootKey, sameRoot } from '../../util/cid.ts'
import { CarpinError, toCarpinError } from '../../util/errors.ts'
import type { CallOptions } from '../../util/progress.ts'
import { learnVersions } from '../keep.ts'
import { whyUnfitToPublish } from '../versions.ts'
import { isKeptUp } from './chore.ts'
import { configOf, openPublisher } from './open.ts'
import type { Publishing } from './publisher.ts'
import { namesLock, saveRecord } from './records.ts'
import type { PublishContext } from './settings.ts'
import type { PublishOptions } from './types.ts'

const underLock = <T>(
  context: PublishContext,
  given: AbortSignal | undefined,
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> =>
  withSignals([given, context.closing], (signal) => context.ledger.locks.holding(namesLock, work, { signal }))

/** Refuses what can be seen to be wrong before anything is sent. Gives each publisher's address, by its label. */
export async function prepare(
  publishing: Publishing,
  to: unknown,
  signal: AbortSignal | undefined,
): Promise<Map<string, string>> {
  const { context } = publishing
  const labels = [to].flat()
  if (labels.length === 0 || !labels.every((label) => typeof label === 'string')) {
    throw new CarpinError('invalid_argument', 'Publishing needs the name of one or more publishers')
  }
  for (const label of labels) configOf(context, label)
  if (![...context.providers.values()].some(servesIpfs)) {
    throw new CarpinError('invalid_config', 'No provider serves the IPFS network, so a name would lead nowhere', {
      hint: 'Add one that is not a cold copy, with "carpin provider add NAME".',
    })
  }
  // The lock is for a key that has to be made.
  return underLock(context, signal, async () => {
    const addresses = new Map<string, string>()
    for (const label of labels)
      addresses.set(label, (await openPublisher(publishing, label, { isWriting: true })).address)
    return addresses
  })
}

/** The providers are asked now: the ledger may be days old, or empty. */
async function whyUnserved(
  context: PublishContext,
  cid: string,
  signal: AbortSignal,
): Promise<CarpinError | undefined> {
  const copies = await copiesOf(context.ledger.db, rootKey(cid))
  const copyAt = (provider: string): (typeof copies)[number] | undefined =>
    copies.find((copy) => copy.provider === provider)
  const serving = [...context.providers].flatMap(([name, provider]) => (servesIpfs(provider) ? name : []))
  const isConfirmed = (provider: string): number => Number(copyAt(provider)?.state === 'pinned')
  const reasons: string[] = []
  for (const provider of serving.sort((a, b) => isConfirmed(b) - isConfirmed(a))) {
    const copy = copyAt(provider)
    if (copy && (copy.state === 'removing' || copy.state === 'lost' || copy.damaged !== damage.none)) {
      reasons.push(`its copy at ${provider} is ${copy.state === 'removing' ? 'being removed' : 'lost or damaged'}`)
      continue
    }
    try {
      const { state } = await askAbout(context.calls, { provider, cid: copy?.cid ?? cid }, { signal })
      if (state === 'pinned') return undefined
      reasons.push(`${provider} has not pinned it`)
    } catch (error) {
      signal.throwIfAborted()
      reasons.push(toCarpinError(error, provider).message)
    }
  }
  return new CarpinError('not_found', `No provider that serves the network has ${cid} (${reasons.join('; ')})`, {
    hint: 'The name stays where it was. Pin the content, and publish again.',
  })
}

async function moveNames(
  publishing: Publishing,
  addresses: Map<string, string>,
  root: string,
  options: CallOptions & { refusal?: CarpinError | undefined },
): Promise<Publication[]> {
  const { context } = publishing
  // The one spelling that fits in a host name.
  const cid = parseCid(root).toV1().toString()
  const isCid = (value: string | undefined): boolean => {
    const address = tryParseAddress(value ?? '')
    return address?.path.length === 0 && sameRoot(address.root, cid)
  }

  async function move(label: string, signal: AbortSignal): Promise<Pick<Publication, 'state' | 'record' | 'lapses'>> {
    const publisher = await openPublisher(publishing, label, { isWriting: true })
    const { pointer, record, lapses, shortfall } = await publisher.publish(cid, signal)
    if (pointer) await saveRecord(context.ledger.db, label, publisher, pointer)
    if (shortfall) throw shortfall
    if (record) return { state: isCid(pointer?.value) ? 'published' : 'manual', record }
    return { state: 'published', lapses: lapses && !(await isKeptUp(context)) ? lapses : undefined }
  }

  return underLock(context, options.signal, async (signal) => {
    const refusal = options.refusal ?? (await whyUnserved(context, root, signal))
    const publications: Publication[] = []
    for (const [publisher, address] of addresses) {
      const outcome = await (refusal ? Promise.reject(refusal) : move(publisher, signal)).catch((thrown: unknown) => {
        signal.throwIfAborted()
        const { message, code, hint } = toCarpinError(thrown)
        return { state: 'failed' as const, error: message, errorCode: code, hint }
      })
      publications.push({ publisher, type: configOf(context, publisher).type, address, cid, ...outcome })
    }
    return publications
  })
}

/** Another home may have pinned since this one did, so a name's versions are first learned from the providers. */
async function rootOf(
  context: PublishContext,
  target: CID | string,
  options: CallOptions,
): Promise<{ root: string; unfit?: CarpinError | undefined }> {
  if (typeof target !== 'string') return { root: parseCid(target).toString() }
  const address = tryParseAddress(target)
  if (address?.path.length === 0) return { root: address.root.toString() }
  if (address || !target) {
    throw new CarpinError('invalid_argument', `${JSON.stringify(target.slice(0, 300))} is not a CID or a pin's name`, {
      hint: 'To publish a part of a pin, pin that part first.',
    })
  }
  try {
    for (const name of new Set([target, target.replace(/(?<=.)~\d+$/s, '')]))
      await learnVersions(context, name, options)
  } catch (thrown) {
    options.signal?.throwIfAborted()
    const { code, message } = toCarpinError(thrown)
    const hint = 'Try again, or give the CID, for which one provider is enough.'
    throw new CarpinError(code, `Cannot read the order of the versions: ${message}`, { hint, cause: thrown })
  }
  const [pin] = await findNamed(context, target, 'user')
  if (pin) return { root: pin.cid, unfit: await whyUnfitToPublish(context, pin, options) }
  const [other] = await findNamed(context, target)
  if (other) {
    throw new CarpinError('not_found', `${JSON.stringify(target)} is a pin of ${other.owner}, and not one of yours`, {
      hint: `Give its CID, ${other.cid}. A set that publishes moves the name back at its next sync.`,
    })
  }
  throw new CarpinError('not_found', `No pin is named ${JSON.stringify(target.slice(0, 300))}, here or at a provider`, {
    hint: 'Give its CID, or see "carpin ls".',
  })
}

export async function publish(
  publishing: Publishing,
  target: CID | string,
  options: PublishOptions & { refusal?: CarpinError | undefined },
): Promise<Publication[]> {
  for (const label of [options?.to ?? []].flat()) configOf(publishing.context, label)
  const { root, unfit } = await rootOf(publishing.context, target, { signal: options?.signal })
  const addresses = await prepare(publishing, options?.to, options?.signal)
  return moveNames(publishing, addresses, root, { ...options, refusal: options.refusal ?? unfit })
}

/** Runs `pin`, and adds to the last pin that it gives how the names fared. */
export async function pinPublishing(
  publishing: Publishing,
  { publish: to, wait = 'pinned', owner = 'user', signal }: PinOptions,
  pin: () => Promise<Pin[]>,
  whyUnfound: () => CarpinError | undefined,
): Promise<Pin[]> {
  const refuse = (message: string, hint?: string): CarpinError => new CarpinError('invalid_argument', message, { hint })
  if (wait !== 'pinned') throw refuse('A name moves only once the content is confirmed', 'Leave out --no-wait.')
  if (owner !== 'user') throw refuse(`Only the user's pins can be published, and not those of ${owner}`)
  const addresses = await prepare(publishing, to, signal)
  const pins = await pin()
  const last = pins.at(-1) as Pin
  const refusal =
    pins.length > 1
      ? refuse(
          `A name points to one root, and the CAR has ${pins.length}`,
          'Choose one with "carpin publish CID --to NAME".',
        )
      : ((await whyUnfitToPublish(publishing.context, last, { signal })) ?? whyUnfound())
  const publications = await moveNames(publishing, addresses, last.cid, { signal, refusal })
  return [...pins.slice(0, -1), { ...last, publications }]
}
