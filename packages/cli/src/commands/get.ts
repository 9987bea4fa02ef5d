import { CarpinError, type DecryptOptions, type Pinner } from '@carpin/core'
import { collect, findObject, isNameAddress, notAnAddress, tryAddressOf } from '@carpin/core/internal'
import { type Command, InvalidArgumentError, Option } from 'commander'
import { addExamples } from '../common/command.ts'
import { addDecryptFlags, type DecryptFlags, decryptOptionsFrom, givesKey } from '../common/encryption-flags.ts'
import { usageError } from '../common/errors.ts'
import { addExtractFlags, type ExtractFlags, extractOptionsFrom, reportExtracted } from '../common/extracting.ts'
import { openPinner, readConfig } from '../common/open.ts'
import { pathFrom } from '../common/packing-flags.ts'
import { saveStream } from '../common/save.ts'
import { routerOption, type SourceFlags, sourcesFrom, urlArgument } from '../common/source-flags.ts'
import type { Terminal } from '../terminal/terminal.ts'

/** As in HTTP: `last` is included, and a negative `first` counts from the end. */
interface RangeFlag {
  first: number
  last?: number
}

interface GetFlags extends ExtractFlags, DecryptFlags, SourceFlags {
  output?: string
  car?: boolean
  range?: RangeFlag
  objects?: string
  offline?: boolean
  allowUnverified?: boolean
}

function rangeArgument(text: string): RangeFlag {
  const [, first, last] = /^(\d{0,15})-(\d{0,15})$/.exec(text) ?? []
  if (first && !last) return { first: Number(first) }
  if (!first && Number(last) > 0) return { first: -Number(last) }
  if (first && Number(first) <= Number(last)) return { first: Number(first), last: Number(last) }
  throw new InvalidArgumentError('Give 0-99 for the first 100 bytes, 100- for the rest, or -100 for the last 100.')
}

const gatewayArgument = urlArgument('--gateway', 'https://example.org or https://example.org/ipfs/%s')

export function define(command: Command, terminal: Terminal): void {
  const range = new Option('--range <bytes>', 'part of a file: 0-99, 100- or -100')
  command
    .argument(
      '<cid>',
      'CID[/path], /ipfs/CID/path, ipfs://CID/path, a gateway URL, ipns://NAME, or NAME[~N][/path] of a pin',
    )
    .option('-o, --output <path>', 'the file or folder to write (default: stdout)')
    .option('--car', 'give the whole DAG as a CAR')
    .addOption(range.argParser(rangeArgument).conflicts('car'))
    .option('--gateway <url>', 'use this gateway instead of the configured ones (repeatable)', gatewayArgument)
    .addOption(routerOption())
    .option('--objects <file>', 'look the path up in this ipfs_objects.yaml')
    .option('--offline', 'read the store alone')
    .option('--allow-unverified', 'accept plain bytes that cannot be checked against the CID')
  addDecryptFlags(addExtractFlags(command)).action((path: string, flags: GetFlags) => runGet(path, flags, terminal))
  addExamples(
    command,
    'carpin get bafy.../index.html',
    'carpin get site~1/index.html',
    'carpin get bafy... -o ./site --gateway http://127.0.0.1:8080',
    'carpin get bafy... --car -o site.car',
    'carpin get bafy... --identity key.txt -o ./papers',
    'carpin get ipns://example.org -o ./site',
    'carpin get bafy... --json',
  )
}

async function runGet(given: string, flags: GetFlags, terminal: Terminal): Promise<void> {
  const target = flags.objects === undefined ? given : await findObject(pathFrom(flags.objects, terminal), given)
  const output = flags.output === undefined || flags.output === '-' ? undefined : pathFrom(flags.output, terminal)
  if (!output && terminal.json && (flags.car || flags.range || flags.output || givesKey(flags))) {
    throw usageError('--json and the content both need stdout', 'Give -o a file.')
  }
  if (!output && flags.car && terminal.stdout.isTTY) {
    throw usageError('A CAR is not for a terminal', 'Pipe it somewhere, or give -o a file.')
  }
  if (flags.range && givesKey(flags)) throw usageError('Encrypted content can only be read whole', 'Leave out --range.')
  const keys = await decryptOptionsFrom(flags, terminal)
  const pinner = await openReader(flags, terminal)
  const path = await addressFor(pinner, target, flags, terminal)

  if (output && !flags.car && !flags.range) {
    const result = await pinner.extract(path, output, {
      ...extractOptionsFrom(flags, terminal),
      ...keys,
      offline: flags.offline,
    })
    reportExtracted(result, terminal)
    terminal.result(result)
  } else if (output) {
    const bytes = await saveStream(contentOf(pinner, path, flags, keys, terminal), output, flags.force)
    terminal.endProgress()
    terminal.result({ path: output, bytes })
  } else if (terminal.json) terminal.printJson(await describe(pinner, path, flags, terminal))
  else for await (const chunk of contentOf(pinner, path, flags, keys, terminal)) await terminal.write(chunk)
}

/** `sync` calls a name's versions by its address. Those serve offline and with `~N`, and else the name is asked. */
async function addressFor(pinner: Pinner, target: string, { offline }: GetFlags, terminal: Terminal): Promise<string> {
  const isName = isNameAddress(target) && !/^\w+:\/\/[^/]+~\d+(\/|$)/.test(target)
  const pinned = isName && !offline ? undefined : await tryAddressOf(pinner, target)
  if (pinned !== undefined) return pinned
  if (isName) return (await pinner.resolveName(target, { offline, signal: terminal.signal })).path
  const { message, hint } = notAnAddress(target)
  throw new CarpinError('invalid_argument', `${message}, and no pin has that name`, { hint })
}

async function openReader(flags: GetFlags, terminal: Terminal): Promise<Pinner> {
  const config = await readConfig(terminal)
  const retrieval = {
    ...config.retrieval,
    ...(flags.allowUnverified && { allowUnverified: true }),
    limits: { ...config.retrieval?.limits, ...extractOptionsFrom(flags, terminal).limits },
  }
  return openPinner(terminal, { ...sourcesFrom(flags), retrieval }, config)
}

async function* contentOf(
  pinner: Pinner,
  path: string,
  flags: GetFlags,
  keys: DecryptOptions,
  terminal: Terminal,
): AsyncGenerator<Uint8Array> {
  // A bar would be drawn over content that goes to the same screen.
  const onProgress = flags.output || !terminal.stdout.isTTY ? terminal.onProgress : undefined
  const options = { ...keys, offline: flags.offline, signal: terminal.signal, onProgress }
  if (flags.car) return yield* pinner.getCar(path, { ...options, pathBlocks: false })
  if (!flags.range) return yield* pinner.get(path, options)
  const { first, last = Infinity } = flags.range
  const file = await pinner.resolve(path, options)
  if (first >= file.size) {
    throw new CarpinError('invalid_argument', `The range starts at byte ${first}, and the file has ${file.size} bytes`)
  }
  yield* file.read({ start: first < 0 ? Math.max(0, file.size + first) : first, end: last + 1 })
}

async function describe(pinner: Pinner, path: string, flags: GetFlags, terminal: Terminal): Promise<object> {
  const found = await pinner.resolve(path, { offline: flags.offline, signal: terminal.signal })
  if (found.type !== 'folder') return found
  return { ...found, entries: await collect(found.entries()) }
}
