// What the command and the server need beyond the public API. It is not published, and may change.
// Like the public API, it must stay cheap to import.

import type { CID } from 'multiformats/cid'
import type {
  AddProviderOptions,
  Config,
  ProviderSummary,
  ProviderTypeInfo,
  ReadConfigOptions,
} from './config/types.ts'
import type { ServerHost } from './features/announce/server-host.ts'
import type { VerdictTotal } from './features/audit/results.ts'
import type { LedgerCounts } from './features/backup/types.ts'
import { contextOf } from './features/context.ts'
import type { MoveOptions } from './features/fleet/types.ts'
import type { Intake } from './features/service/operations.ts'
import type { Passes } from './features/service/passes.ts'
import type { PinUrl, UrlOptions } from './features/urls.ts'
import type { PinnerOptions } from './options.ts'
import type { Pinner } from './pinner.ts'
import type { PinSearch } from './pins/list.ts'
import * as named from './pins/named.ts'
import type { Pin } from './pins/pin.ts'
import type { HistoryPoint, Totals } from './pins/types.ts'
import type { Backlog } from './pins/unfinished.ts'
import type { ReadOptions } from './read/types.ts'
import { rootKey } from './util/cid.ts'
import { type CarpinError, rethrow } from './util/errors.ts'

export type { ProviderTypeInfo, ReadConfigOptions } from './config/types.ts'
export { defaultSample as defaultAuditSample } from './features/audit/settings.ts'
export { describeLink } from './features/links/describe.ts'
export { isNameAddress, parseName } from './features/names/name.ts'
export { tokenIdOf } from './features/service/owners.ts'
export type { PinRequest } from './features/service/requests.ts'
export { maxMembers, scopes, uploadTokenPrefix } from './features/service/types.ts'
export type { UploadGrant } from './features/service/upload-tokens.ts'
export { setFormats } from './features/sets/settings.ts'
export type { PinUrl } from './features/urls.ts'
export { type IpfsAddress, notAnAddress, parseAddress } from './format/address.ts'
export { shardRules } from './format/unixfs/write/profiles.ts'
export { asPinName } from './pins/name.ts'
export { privatePathsOf } from './pins/private-paths.ts'
export type { WantDetails } from './pins/want.ts'
export type { GatewayCarOptions, LocalFirstOptions } from './read/reader.ts'
export { collect } from './util/collect.ts'
export { dispose } from './util/dispose.ts'
export { replaceFile } from './util/durable-file.ts'
export { toCarpinError } from './util/errors.ts'
export { carpinCommand, shellWord } from './util/hints.ts'
export type { JsonSchema } from './util/json-schema.ts'
export { setMemoryGuard, weightOfJson } from './util/memory-guard.ts'
export { merged } from './util/merged.ts'
export { safeJson, safeText } from './util/safe-text.ts'
export { Spool } from './util/spool.ts'
export { formatDuration, formatSize, parseDuration, parseSize } from './util/units.ts'
export type { Backlog, HistoryPoint, Intake, Passes, PinSearch, ServerHost, Totals, VerdictTotal }

/** Like `loadConfig`, and also checks the sections that are the caller's own. */
export async function loadConfigSections(options: ReadConfigOptions): Promise<Config> {
  return (await import('./config/load.ts')).loadConfig(options)
}

/**
 * Checks a provider's settings, in which `${VAR}` may stand for a value, and writes them into the configuration
 * file, keeping its comments. It makes the file if need be, leaves it private to its owner, and gives its path.
 */
export async function addProvider(
  name: string,
  settings: { type: string } & Record<string, unknown>,
  options: AddProviderOptions = {},
): Promise<string> {
  return (await import('./config/add-provider.ts')).addProvider(name, settings, options)
}

export async function describeProviderTypes(settings?: object): Promise<ProviderTypeInfo[]> {
  return (await import('./config/describe.ts')).describeProviderTypes(settings)
}

/** A configuration's providers without their secrets. */
export async function describeProviders(config: Config): Promise<ProviderSummary[]> {
  return (await import('./config/describe.ts')).describeProviders(config)
}

export async function countPinsByState(pinner: Pinner, owner: string | undefined): Promise<Totals['pins']> {
  return (await import('./pins/totals.ts')).countByState(contextOf(pinner), owner)
}

/** As `pinner.addressOf`, with undefined for text that names nothing. */
export const tryAddressOf = (pinner: Pinner, text: string): Promise<string | undefined> =>
  named.tryAddressOf(contextOf(pinner), text)

/** Adds to each pin the word that names it, such as `site~1`. */
export function withVersionNames(
  pinner: Pinner,
  pins: AsyncIterable<Pin> | Pin[],
): AsyncIterable<Pin & { version: string }> {
  return named.withVersionNames(contextOf(pinner), pins)
}

/** The CID of the user's newest version of a name. */
export const lastVersionOf = (pinner: Pinner, name: string): Promise<string | undefined> =>
  named.lastVersionOf(contextOf(pinner), name)

/** Every copy by state. */
export async function readTotals(pinner: Pinner): Promise<Totals> {
  return (await import('./pins/totals.ts')).readTotals(contextOf(pinner))
}

export async function sumVerdicts(pinner: Pinner): Promise<VerdictTotal[]> {
  return (await import('./features/audit/results.ts')).sumVerdicts(contextOf(pinner).ledger)
}

export async function countLostCars(pinner: Pinner): Promise<number> {
  return (await import('./features/audit/results.ts')).countLostCars(contextOf(pinner).ledger.db)
}

export async function countRoots(pinner: Pinner): Promise<number> {
  return (await import('./pins/totals.ts')).countRoots(contextOf(pinner))
}

/** The unfinished copies of every root, or of one. */
export async function sumBacklog(pinner: Pinner, cid?: string): Promise<Backlog[]> {
  return (await import('./pins/unfinished.ts')).sumBacklog(contextOf(pinner).ledger.db, cid && rootKey(cid))
}

export async function retryRefusedRemovals(pinner: Pinner, provider: string | undefined): Promise<void> {
  return (await import('./pins/unfinished.ts')).retryRefusedRemovals(contextOf(pinner), provider)
}

/** As `pinner.list`, with `search`. */
export const searchPins = (pinner: Pinner, filter: PinSearch): AsyncIterable<Pin> => contextOf(pinner).pins.show(filter)

export const newestVersions = (pinner: Pinner, pin: Pin, limit: number): Promise<Pin[]> =>
  named.newestVersions(contextOf(pinner), pin, limit)

/** The published names that point to a root. */
export async function namesOf(pinner: Pinner, cid: string): Promise<{ publisher: string; address: string }[]> {
  return (await import('./features/publish/targets.ts')).namesOf(contextOf(pinner).ledger.db, cid)
}

export async function openPasses(pinner: Pinner): Promise<Passes> {
  return (await import('./features/service/passes.ts')).createPasses(contextOf(pinner))
}

/** The storage in use over the last year, as noted each hour. About 200 points at most. */
export async function readHistory(pinner: Pinner): Promise<HistoryPoint[]> {
  return (await import('./pins/totals.ts')).readHistory(contextOf(pinner))
}

/** A file or folder as a TAR, whose top entry is named by its CID. */
export function getTar(pinner: Pinner, path: string, options: ReadOptions): AsyncIterable<Uint8Array> {
  return contextOf(pinner).retriever.getTar(path, options)
}

/** The roots that a CAR's header names. It reads little further. */
export async function rootsOfCar(car: AsyncIterable<Uint8Array>): Promise<CID[]> {
  const { readCar } = await import('./format/car/read.ts')
  let named: CID[] = []
  for await (const _ of readCar(car, { onRoots: (roots) => (named = roots) })) break
  return named
}

/** A folder for temporary files, on the store's disk. What a dead process left there is swept away. */
export function scratchFolderOf(pinner: Pinner): Promise<string> {
  return contextOf(pinner).store.scratchFolder()
}

/** Why the pinner cannot write to its ledger just now, if it should be able to. It asks nothing, so it cannot hang. */
export function ledgerProblemOf(pinner: Pinner): CarpinError | undefined {
  return contextOf(pinner).ledger.locks.problem
}

/** For one server: it keeps what each request would otherwise ask for again. */
export async function openIntake(pinner: Pinner): Promise<Intake> {
  return (await import('./features/service/operations.ts')).createIntake(contextOf(pinner))
}

/** For a server that announces its pins. */
export async function openServerHost(
  pinner: Pinner,
  settings: { publicUrl: string; key: string | undefined },
): Promise<ServerHost> {
  return (await import('./features/announce/server-host.ts')).openServerHost(contextOf(pinner), settings)
}

/** Copies a home's store and ledger to a bucket and PostgreSQL. */
export async function moveToFleet(options: MoveOptions): Promise<LedgerCounts> {
  return (await import('./features/fleet/move.ts')).moveToFleet(options)
}

/** A pinner for a command that only shows what the ledger holds. It does not register there, or sweep the store. */
export async function createOnlooker(options: PinnerOptions): Promise<Pinner> {
  return (await import('./pinner.ts')).openPinner(options, { isOnlooker: true }).catch(rethrow)
}

/** The text of a file of keys or a passphrase, from a path or a stream, in any common encoding and with `\n` line ends. */
export async function readKeyFile(source: string | AsyncIterable<Uint8Array>): Promise<string> {
  return (await import('./util/text.ts')).readText(source, { maxSize: 2 ** 20 })
}

/** Records a path's CID in an `ipfs_objects.yaml`, making the file if need be. Its other lines stay. */
export async function recordObject(file: string, path: string, cid: CID | string): Promise<void> {
  return (await import('./features/sets/objects.ts')).recordObject(file, path, cid)
}

/** What to read for a path that an `ipfs_objects.yaml` records. A CID is given back as it is. */
export async function findObject(file: string, pathOrCid: string): Promise<string> {
  return (await import('./features/sets/objects.ts')).findObject(file, pathOrCid)
}

/** The multiaddrs in a YAML map of host name to multiaddr. */
export async function readBootstrapList(file: string): Promise<string[]> {
  return (await import('./features/sets/bootstrap.ts')).readBootstrapList(file)
}

/** The addresses at which the pins of one root can be opened. */
export async function urlsOf(pinner: Pinner, pins: Pin[], options: UrlOptions = {}): Promise<PinUrl[]> {
  return (await import('./features/urls.ts')).urlsOf(contextOf(pinner), pins, options)
}

/** Throws unless a configured provider answers and accepts its credentials. */
export async function tryProvider(config: Config, name: string, signal?: AbortSignal): Promise<void> {
  return (await import('./config/try-provider.ts')).tryProvider(config, name, signal)
}
