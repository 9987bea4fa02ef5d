import { lstatSync } from 'node:fs'
import { basename } from 'node:path'
import type { Config, Pin, Pinner, PinOptions } from '@carpin/core'
import { type IpfsAddress, lastVersionOf, privatePathsOf, recordObject } from '@carpin/core/internal'
import type { Command } from 'commander'
import { countArgument, listArgument } from '../common/arguments.ts'
import { addExamples } from '../common/command.ts'
import { addEncryptFlags, type EncryptFlags, encryptOptionsFrom, givesKey } from '../common/encryption-flags.ts'
import { usageError } from '../common/errors.ts'
import { openPinner, readConfig } from '../common/open.ts'
import {
  addPackingFlags,
  countSkipped,
  flagsFor,
  inputFrom,
  type PackingFlags,
  packOptionsFrom,
  pathFrom,
} from '../common/packing-flags.ts'
import { routerOption, type SourceFlags, sourcesFrom, urlsArgument } from '../common/source-flags.ts'
import { asAddress } from '../pins/address.ts'
import { reportPin } from '../pins/outcome.ts'
import { reportPublications } from '../pins/publications.ts'
import { reportChanges, reportPruning } from '../pins/versions.ts'
import type { Terminal } from '../terminal/terminal.ts'

interface PinCommandOptions extends PackingFlags, EncryptFlags, SourceFlags {
  source: string
  car?: boolean
  name?: string
  to?: string[]
  copies?: number
  keep?: number
  publish?: string[]
  /** False with --no-wait. */
  wait?: boolean
  objects?: string
  rehash?: boolean
  /** False with --no-store. */
  store?: boolean
}

export function define(command: Command, terminal: Terminal): void {
  command
    .argument('<path|cid>', 'a file or a folder, - for stdin, or the CID of content that is elsewhere')
    .option('--car', 'the file is a CAR (v1 or v2): verify it and pin each of its roots')
    .option('--name <name>', "the pin's name (default: the file's name, or none if it is encrypted)")
    .option('--to <providers>', 'pin at these providers, separated by commas (default: all)', listArgument)
    .option('--copies <count>', 'keep this many copies, moving on to the next provider when one fails', countArgument)
    .option('--keep <count>', 'once this is pinned, unpin all but this many versions of --name', countArgument)
    .option('--publish <publishers>', 'once this is pinned, point the names of these publishers at it', listArgument)
    .option('--no-wait', 'end once the providers have accepted the upload, before they confirm it')
    .option('--rehash', 'read every file, even one that seems not to have changed')
    .option('--no-store', 'keep no local copy: send it to the providers straight from the files')
    .option('--gateway <url>', 'fetch a CID through this gateway, not the configured ones (repeatable)', urlsArgument)
    .addOption(routerOption())
    .option('--objects <file>', 'record the path and its CID in this ipfs_objects.yaml')
    .action((source, flags) => runPin({ source, ...flags }, terminal))
  addPackingFlags(addEncryptFlags(command))
  addExamples(
    command,
    'carpin pin ./site --name site --keep 5 --publish live',
    'carpin pin photos --to pinata,fula,kubo --copies 2',
    'carpin pin ./papers --encrypt-to age1...',
    'carpin pin --car backup.car',
    'carpin pin bafybeigdyrzt5sfp7udm7hu76uh7y26nf3efuylqabf3oclgtqy55fbzdi',
  )
}

function isOnDisk(path: string): boolean {
  try {
    return lstatSync(path) !== undefined
  } catch {
    return false
  }
}

function wantOf(
  { name, to, copies, keep, publish, wait }: PinCommandOptions,
  { signal, onProgress }: Terminal,
): PinOptions {
  return { name, to, copies, keep, publish, signal, onProgress, wait: wait === false ? 'accepted' : 'pinned' }
}

async function pinFiles(pinner: Pinner, config: Config, options: PinCommandOptions, terminal: Terminal): Promise<Pin> {
  const skipped = countSkipped(terminal)
  const pin = await pinner.pin(inputFrom(options.source, terminal, options), {
    ...packOptionsFrom(options),
    ...wantOf(options, terminal),
    ...(await encryptOptionsFrom(options, terminal)),
    rehash: options.rehash,
    store: options.store,
    exclude: privatePathsOf(config),
    onSkip: skipped.onSkip,
  })
  skipped.report()
  return pin
}

async function pinAddress(
  pinner: Pinner,
  address: IpfsAddress,
  options: PinCommandOptions,
  terminal: Terminal,
): Promise<Pin> {
  const want = wantOf(options, terminal)
  const cid =
    address.path.length > 0 ? (await pinner.stat(options.source, { signal: terminal.signal })).cid : address.root
  return pinner.pinCid(cid, { ...want, name: want.name ?? address.path.at(-1) })
}

async function runPin(options: PinCommandOptions, terminal: Terminal): Promise<void> {
  const { source, car, objects } = options
  const path = source === '-' ? undefined : pathFrom(source, terminal)
  const address = path && !car && !isOnDisk(path) ? asAddress(source) : undefined
  const [packingFlag] = flagsFor(packOptionsFrom(options))
  if (packingFlag && (car || address)) {
    throw usageError(`${packingFlag} is for packing files, and a ${car ? 'CAR' : 'CID'} is pinned as it is`)
  }
  if (givesKey(options) && (car || address)) {
    const hint = car ? 'Leave out --car to encrypt it as a file.' : 'Get its content, and pin that.'
    throw usageError(`A ${car ? 'CAR' : 'CID'} is pinned as it is, so it cannot be encrypted`, hint)
  }
  if (options.keep !== undefined && !options.name)
    throw usageError('--keep needs --name, to say whose versions to keep')
  if (options.store === false && (car || address || !path))
    throw usageError('--no-store is only for a file or a folder')
  if (objects !== undefined && (car || address || !path)) throw usageError('--objects records only a file or a folder')

  const config = await readConfig(terminal)
  const pinner = await openPinner(terminal, sourcesFrom(options), config)
  const name = options.name ?? (path && !car && !address && !givesKey(options) ? basename(path) : undefined)
  const last = name && options.keep === undefined ? await lastVersionOf(pinner, name) : undefined
  const pins = car
    ? await pinner.pinCar(path ?? terminal.stdin, wantOf(options, terminal))
    : [await (address ? pinAddress(pinner, address, options, terminal) : pinFiles(pinner, config, options, terminal))]
  terminal.endProgress()
  for (const pin of pins) {
    reportPin(pin, terminal, { to: options.to, acceptedWillDo: options.wait === false })
    const previous = pin.pruning?.previous ?? last
    if (previous && pins.length === 1 && !terminal.flags.quiet) await reportChanges(pinner, previous, pin, terminal)
    terminal.result(pin, pin.cid)
    if (objects !== undefined && !terminal.failed) await recordObject(pathFrom(objects, terminal), source, pin.cid)
    reportPublications(pin.publications ?? [], terminal)
    reportPruning(pin, terminal)
  }
}
