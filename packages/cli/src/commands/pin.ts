import { lstatSync, type Stats } from 'node:fs'
import { basename } from 'node:path'
import type { Config, EncryptOptions, Pin, Pinner, PinOptions } from '@carpin/core'
import { type IpfsAddress, lastVersionOf, privatePathsOf, recordObject } from '@carpin/core/internal'
import { type Command, InvalidArgumentError } from 'commander'
import { countArgument, listArgument, onlyGiven } from '../common/arguments.ts'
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
import { urlLines, urlsHere } from '../pins/urls.ts'
import { reportChanges, reportPruning } from '../pins/versions.ts'
import type { Terminal } from '../terminal/terminal.ts'

interface PinCommandOptions extends PackingFlags, EncryptFlags, SourceFlags {
  car?: boolean
  name?: string
  meta?: Record<string, string>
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
    .argument('[more...]', 'further ones, each of which becomes a pin of its own')
    .option('--car', 'the files are CARs (v1 or v2): verify them as one, and pin each root')
    .option('--name <name>', "the pin's name (default: the file's name, or none if it is encrypted)")
    .option('--meta <key=value>', 'keep this with the pin; may be repeated', metaArgument)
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
    .action((first, more, flags) => runPin([first, ...more], flags, terminal))
  addPackingFlags(addEncryptFlags(command))
  addExamples(
    command,
    'carpin pin ./site --name site --keep 5 --publish live',
    'carpin pin photos --to pinata,fula,kubo --copies 2',
    'carpin pin ./papers --encrypt-to age1...',
    'carpin pin a.pdf b.pdf --meta project=atlas',
    'carpin pin --car part-1.car part-2.car',
    'carpin pin bafybeigdyrzt5sfp7udm7hu76uh7y26nf3efuylqabf3oclgtqy55fbzdi',
  )
}

function metaArgument(text: string, previous: Record<string, string> = {}): Record<string, string> {
  const [, key, value = ''] = /^([^=]+)=(.*)$/s.exec(text) ?? []
  if (key === undefined) throw new InvalidArgumentError('Give KEY=VALUE, such as commit=4f2a9c1.')
  return { ...previous, [key]: value }
}

/** One argument. Stdin has no `path`, and only a CID has an `address`. */
interface Input {
  source: string
  path: string | undefined
  address: IpfsAddress | undefined
}

/** What the inputs of one command share. */
interface Pinning {
  pinner: Pinner
  config: Config
  options: PinCommandOptions
  encryption: EncryptOptions
  terminal: Terminal
}

function statOf(path: string): Stats | undefined {
  try {
    return lstatSync(path)
  } catch {
    return undefined
  }
}

function checkedInput(source: string, options: PinCommandOptions, terminal: Terminal): Input {
  const { car, objects } = options
  const path = source === '-' ? undefined : pathFrom(source, terminal)
  const address = path && !car && !statOf(path) ? asAddress(source) : undefined
  const [packingFlag] = flagsFor(packOptionsFrom(options))
  if (packingFlag && (car || address)) {
    throw usageError(`${packingFlag} is for packing files, and a ${car ? 'CAR' : 'CID'} is pinned as it is`)
  }
  if (givesKey(options) && (car || address)) {
    const hint = car ? 'Leave out --car to encrypt it as a file.' : 'Get its content, and pin that.'
    throw usageError(`A ${car ? 'CAR' : 'CID'} is pinned as it is, so it cannot be encrypted`, hint)
  }
  if (options.store === false && (car || address || !path))
    throw usageError('--no-store is only for a file or a folder')
  if (objects !== undefined && (car || address || !path)) throw usageError('--objects records only a file or a folder')
  return { source, path, address }
}

function checkSeveral(sources: string[], { car, name, keep, publish }: PinCommandOptions): void {
  const [flag] = Object.keys(onlyGiven({ name, keep, publish }))
  if (flag && !car)
    throw usageError(`--${flag} is for one pin, and there are ${sources.length}`, 'Pin a folder that holds them all.')
  if (sources.indexOf('-') !== sources.lastIndexOf('-')) throw usageError('Standard input can be read only once')
}

function wantOf({ options, terminal }: Pinning): PinOptions {
  const { name, meta, to, copies, keep, publish, wait } = options
  const { signal, onProgress } = terminal
  return { name, meta, to, copies, keep, publish, signal, onProgress, wait: wait === false ? 'accepted' : 'pinned' }
}

async function pinFiles({ source, path }: Input, pinning: Pinning): Promise<Pin> {
  const { pinner, config, options, encryption, terminal } = pinning
  if (path && /\.car$/i.test(path) && !givesKey(options) && statOf(path)?.isDirectory() === false) {
    terminal.note(`${source} is pinned as a plain file. To pin the content in it, under its own CID, add --car.`)
  }
  const skipped = countSkipped(terminal)
  const pin = await pinner.pin(inputFrom(source, terminal, options), {
    ...packOptionsFrom(options),
    ...wantOf(pinning),
    ...encryption,
    rehash: options.rehash,
    store: options.store,
    exclude: privatePathsOf(config),
    onSkip: skipped.onSkip,
  })
  skipped.report()
  return pin
}

async function pinAddress(source: string, address: IpfsAddress, pinning: Pinning): Promise<Pin> {
  const { pinner } = pinning
  const want = wantOf(pinning)
  const cid = address.path.length > 0 ? (await pinner.stat(source, { signal: want.signal })).cid : address.root
  return pinner.pinCid(cid, { ...want, name: want.name ?? address.path.at(-1) })
}

/** Only CARs come several at a time, since one DAG may be spread over them. */
async function pinInputs(inputs: Input[], pinning: Pinning): Promise<void> {
  const input = inputs[0] as Input
  const { source, path, address } = input
  const { pinner, config, options, terminal } = pinning
  const { car, objects } = options
  const name = options.name ?? (path && !car && !address && !givesKey(options) ? basename(path) : undefined)
  const last = name && options.keep === undefined ? await lastVersionOf(pinner, name) : undefined
  const pins = car
    ? await pinner.pinCar(
        inputs.map((part) => part.path ?? terminal.stdin),
        wantOf(pinning),
      )
    : [await (address ? pinAddress(source, address, pinning) : pinFiles(input, pinning))]
  terminal.endProgress()
  for (const pin of pins) {
    const hasItsCopies = reportPin(pin, terminal, { to: options.to, acceptedWillDo: options.wait === false })
    const previous = pin.pruning?.previous ?? last
    if (previous && pins.length === 1 && !terminal.flags.quiet) await reportChanges(pinner, previous, pin, terminal)
    const urls = await urlsHere(pinner, [pin], config, terminal)
    terminal.result({ ...pin, urls }, pin.cid)
    if (objects !== undefined && hasItsCopies) await recordObject(pathFrom(objects, terminal), source, pin.cid)
    reportPublications(pin.publications ?? [], terminal)
    reportPruning(pin, terminal)
    // A browser would only download the ciphertext.
    if (!givesKey(options)) terminal.note(...urlLines(urls))
  }
}

/** An input that gives no CID ends the command, so that the lines of stdout stay in step with the arguments. */
async function runPin(sources: string[], options: PinCommandOptions, terminal: Terminal): Promise<void> {
  const inputs = sources.map((source) => checkedInput(source, options, terminal))
  if (sources.length > 1) checkSeveral(sources, options)
  if (options.keep !== undefined && !options.name)
    throw usageError('--keep needs --name, to say whose versions to keep')

  const config = await readConfig(terminal)
  const pinner = await openPinner(terminal, sourcesFrom(options), config)
  const encryption = await encryptOptionsFrom(options, terminal)
  const groups = options.car ? [inputs] : inputs.map((input) => [input])
  for (const group of groups) await pinInputs(group, { pinner, config, options, encryption, terminal })
}
