// The three ways in: content to pack, a CAR, and a CID. Each ends with the store holding a CAR, and a want.

import { basename, join, resolve } from 'node:path'
import { CID } from 'multiformats/cid'
import pLimit from 'p-limit'
import { holdStreamErrors } from '../pack/early-errors.ts'
import { packToPath } from '../pack/pack.ts'
import { type Survey, type SurveyOptions, surveyPath } from '../pack/survey.ts'
import type { PackInput, PackOptions } from '../pack/types.ts'
import type { AddOptions, CarSources, HeldCar } from '../store/store.ts'
import { allEnded, withSignals } from '../util/abort.ts'
import { parseCid, rootKey } from '../util/cid.ts'
import { CarpinError, hasCode } from '../util/errors.ts'
import { merged } from '../util/merged.ts'
import { bringContent } from './content.ts'
import type { PinsContext } from './context.ts'
import { asPinName } from './name.ts'
import { servesIpfs } from './origins.ts'
import type { Pin } from './pin.ts'
import { privatePaths } from './private-paths.ts'
import { withoutQuota } from './quota.ts'
import type { PathOptions, PinOptions } from './types.ts'
import type { WantDetails } from './want.ts'

const rootsAtOnce = 8
const secretsNamed = 5

/** With less of its content known than this, a path is stored sooner in one pass over all of it. */
const leastKnownShare = 0.2

function settingsFor(context: PinsContext, options: PackOptions): PackOptions {
  return merged(options, {
    profile: options.profile ?? context.options.profile,
    exclude: [...(options.exclude ?? []), ...privatePaths(context)],
  })
}

/** Packs content straight into the store, and remembers nothing of its files. */
export function storeContent(
  context: PinsContext,
  input: PackInput,
  options: PackOptions & AddOptions,
): Promise<HeldCar> {
  const { store } = context
  const settings = merged(settingsFor(context, options), { spoolFolder: () => store.scratchFolder() })
  return store.add((path) => packToPath(input, path, settings), options)
}

/** Sets a path beside what the home remembers of it. */
export function survey(
  context: PinsContext,
  path: string,
  options: Omit<SurveyOptions, 'cacheFolder'>,
): Promise<Survey> {
  return surveyPath(path, { ...settingsFor(context, options), cacheFolder: join(context.home, 'file-cache') })
}

/** For a path that is to be pinned. It warns of what looks like a secret, if a provider will make that public. */
export async function surveyToPin(
  context: PinsContext,
  path: string,
  options: PackOptions & PathOptions & Pick<PinOptions, 'to'>,
): Promise<Survey> {
  const { providers, notify } = context
  const files = await survey(context, path, options)
  const isPublic = (options.to ?? [...providers.keys()]).some((name) => servesIpfs(providers.get(name)))
  const secrets = isPublic ? await files.secrets() : []
  if (secrets.length > 0) {
    const more = secrets.length > secretsNamed ? ` and ${secrets.length - secretsNamed} more` : ''
    const what = `${secrets.slice(0, secretsNamed).join(', ')}${more}`
    const advice = 'Leave such files out with "ignore", or encrypt the pin, and change any secret that has been sent'
    notify({ level: 'warn', message: `${path} is about to become public, and may hold secrets: ${what}. ${advice}.` })
  }
  return files
}

/** Stores a path, reading only the files that changed and those whose blocks the store lacks. */
export async function storePath(
  context: PinsContext,
  path: string,
  options: PackOptions & PathOptions & Pick<PinOptions, 'to'>,
): Promise<HeldCar> {
  const { store } = context
  const files = await surveyToPin(context, path, options)
  if (files.knownShare < leastKnownShare) return store.add(files.writeCar, options)
  return store.addOutlined(await files.outline(), options).catch((error: unknown) => {
    // A file changed between its hashing and its copying, which one pass leaves no time for.
    if (hasCode(error, 'input_changed')) return store.add(files.writeCar, options)
    throw error
  })
}

/** Wants a held CAR, sees its copies through, and releases it. */
export async function pinHeld(context: PinsContext, held: HeldCar, options: PinOptions & WantDetails): Promise<Pin> {
  try {
    const pin = await context.pins.want(held.root, { content: { from: 'here', car: held }, ...options })
    if (options.wait === false || pin.copies.length === 0) return pin
    return await context.pins.settle(pin.id, { ...options, recheck: true })
  } finally {
    await held.release()
    await context.space.trim(options.signal)
  }
}

function ownName(input: unknown): string {
  if (typeof input === 'string') return basename(resolve(input))
  return input instanceof Blob && 'name' in input ? asPinName(String(input.name)) : ''
}

export async function pinContent(
  context: PinsContext,
  input: PackInput | CID,
  options: PinOptions & PackOptions & PathOptions & WantDetails,
): Promise<Pin> {
  const cid = typeof input === 'string' ? null : CID.asCID(input)
  if (cid) return pinCid(context, cid, options)
  holdStreamErrors(input as PackInput)
  const name = options.name ?? ownName(input)
  if (typeof input === 'string' && options.store === false) {
    const { pinUnstored } = await import('./unstored.ts')
    return checked(context, { ...options, name, store: undefined }, (own) => pinUnstored(context, input, own))
  }
  return checked(context, { ...options, name }, async (own) => {
    const storing =
      typeof input === 'string' ? storePath(context, input, own) : storeContent(context, input as PackInput, own)
    return pinHeld(context, await storing, own)
  })
}

export function pinCar(context: PinsContext, car: CarSources, options: PinOptions): Promise<Pin[]> {
  holdStreamErrors(car)
  return checked(context, options, async (own) => {
    const limit = pLimit(rootsAtOnce)
    let found = { namedBy: [] as unknown[], unreachedBlocks: 0 }
    const roots = await context.store.importCar(car, { ...own, onVerified: (verified) => (found = verified) })
    const { namedBy, unreachedBlocks } = found
    if (unreachedBlocks > 0) {
      const blocks =
        unreachedBlocks === 1 ? '1 block of the CAR, so it is' : `${unreachedBlocks} blocks of the CAR, so they are`
      context.notify({ level: 'warn', message: `No root reaches ${blocks} not pinned. Is a part of the DAG left out?` })
    }
    const pinned: string[] = []
    const pinRoot = async (held: HeldCar, source: unknown): Promise<Pin> => {
      const name = own.name ?? (typeof source === 'string' ? asPinName(basename(source).replace(/\.car$/i, '')) : '')
      const pin = await pinHeld(context, held, { ...own, name })
      pinned.push(pin.cid)
      return unreachedBlocks > 0 ? { ...pin, unreachedBlocks } : pin
    }
    return allEnded(roots.map((held, at) => limit(pinRoot, held, namedBy[at]))).catch((error: unknown) => {
      if (pinned.length === 0 || !(error instanceof CarpinError)) throw error
      const message = `${error.message}. These roots of the CAR have pins all the same: ${pinned.join(', ')}`
      throw new CarpinError(error.code, message, { ...error, cause: error })
    })
  })
}

export function pinCid(context: PinsContext, cid: CID | string, options: PinOptions & WantDetails): Promise<Pin> {
  return checked(context, options, async (own) => {
    const root = parseCid(cid)
    if (own.wait === false) return context.pins.want(root, own)
    // A server's caller comes with a reservation. A program's own fetch is only charged once it has ended.
    const quota = own.reservation === undefined ? undefined : context.pins.quota
    return (quota?.fetch ?? withoutQuota)({
      owner: own.owner ?? 'user',
      root: rootKey(root),
      maxSize: own.maxSize,
      signal: own.signal,
      waits: true,
      bring: (limits) => bringContent(context, root, { ...own, ...limits }),
      record: (car, reservation) => pinHeld(context, car, { ...own, reservation, content: { from: 'network' } }),
      resumesAfter: () => false,
    })
  })
}

/** Refuses bad options before any work, and has the work stop when the pinner closes. */
async function checked<Options extends PinOptions & PathOptions, T>(
  context: PinsContext,
  options: Options,
  work: (options: Options) => Promise<T>,
): Promise<T> {
  context.pins.check(options)
  if (options.store === false) {
    throw new CarpinError('invalid_argument', 'Only a file or folder on disk can be pinned without being stored', {
      hint: 'Pin it as usual. Once a provider holds it, the store evicts it when it needs the room.',
    })
  }
  return withSignals([options.signal, context.closing], (signal) => work({ ...options, signal }))
}
