import type { Pin, PinFilter, Pinner, PinState } from '@carpin/core'
import { formatSize, withVersionNames } from '@carpin/core/internal'
import { type Command, InvalidArgumentError, Option } from 'commander'
import { countArgument, listArgument } from '../common/arguments.ts'
import { addExamples } from '../common/command.ts'
import { usageError } from '../common/errors.ts'
import { openPinner, openToLook } from '../common/open.ts'
import { copiesText } from '../pins/outcome.ts'
import { printList } from '../terminal/list.ts'
import type { Terminal } from '../terminal/terminal.ts'
import { plural } from '../terminal/text.ts'

interface LsOptions {
  target?: string
  name?: string
  state?: PinState[]
  provider?: string
  remote?: string
  recursive?: boolean
  limit?: number
  all?: boolean
}

const defaultLimit = 1000
const states = ['queued', 'pinning', 'pinned', 'failed']
const seeAll = 'Add --all for the rest.'

function statesArgument(text: string, previous?: string[]): string[] {
  const chosen = listArgument(text, previous)
  if (chosen.every((state) => states.includes(state))) return chosen
  throw new InvalidArgumentError(`The states are ${states.join(', ')}.`)
}

export function define(command: Command, terminal: Terminal): void {
  command
    .argument('[cid|name]', 'list the files in this pin, or in a folder within it')
    .option('--name <text>', 'only pins whose name holds this text, in any case')
    .option('--state <states>', `only pins in these states: ${states.join(', ')}`, statesArgument)
    .option('--provider <name>', 'only pins that want a copy at this provider')
    .addOption(new Option('--remote <name>', "list a provider's whole account instead").conflicts('provider'))
    .option('-r, --recursive', 'list the files in subfolders too')
    .option('--limit <count>', `list at most this many (default: ${defaultLimit})`, countArgument)
    .addOption(new Option('--all', 'list all, however many').conflicts('limit'))
    .action((target, flags) => runLs({ target, ...flags }, terminal))
  addExamples(
    command,
    'carpin ls --state failed --provider pinata',
    'carpin ls site~1/images',
    'carpin ls --remote pinata --all --json',
  )
}

const limitOf = ({ all, limit = defaultLimit }: LsOptions): number => (all ? Infinity : limit)
const minuteOf = (time: string): string => `${time.slice(0, 16)}Z`

async function listPins(pinner: Pinner, options: LsOptions, terminal: Terminal): Promise<void> {
  const { name, provider, state } = options
  const filter: PinFilter = { name, match: 'ipartial', provider, states: state }
  const limit = limitOf(options)
  const pins = pinner.list({ ...filter, limit: limit + 1 })
  const rows: AsyncIterable<Pin & { version?: string }> = terminal.json ? pins : withVersionNames(pinner, pins)
  const { shown, cut } = await printList(terminal, rows, {
    limit,
    header: ['CID', 'STATE', 'COPIES', 'SIZE', 'CREATED', 'NAME'],
    row: (pin) => [
      pin.cid,
      pin.state,
      copiesText(pin) + (pin.storeLoss ? ', store lost' : ''),
      pin.size === 0 ? '-' : formatSize(pin.size),
      minuteOf(pin.created),
      pin.version ?? pin.name,
    ],
  })
  if (cut) terminal.warn(`these are the newest ${shown} of ${plural(await pinner.count(filter), 'pin')}. ${seeAll}`)
  if (shown > 0) return
  // A provider that has left the configuration may still have pins, so only an empty list raises the doubt.
  if (provider !== undefined && !pinner.providers().some((known) => known.name === provider)) {
    terminal.warn(`no provider named ${provider} is configured`)
  }
  terminal.note((name ?? provider ?? state) ? 'No pin matches.' : 'No pins yet. Make one with "carpin pin PATH".')
}

async function listAccount(pinner: Pinner, provider: string, options: LsOptions, terminal: Terminal): Promise<void> {
  const part = options.name?.toLowerCase() ?? ''
  async function* matching(): ReturnType<Pinner['listProvider']> {
    for await (const pin of pinner.listProvider(provider, { signal: terminal.signal })) {
      const isInState = options.state?.includes(pin.state === 'accepted' ? 'pinning' : pin.state) ?? true
      if (isInState && (pin.name ?? '').toLowerCase().includes(part)) yield pin
    }
  }
  const { shown, cut } = await printList(terminal, matching(), {
    limit: limitOf(options),
    header: ['CID', 'STATE', 'SIZE', 'CREATED', 'NAME'],
    row: ({ cid, state, size, created, name = '' }) => {
      const time = created?.toJSON()
      return [cid, state, size === undefined ? '-' : formatSize(size), time ? minuteOf(time) : '-', name]
    },
  })
  if (cut) terminal.warn(`these are the first ${plural(shown, 'pin')} at ${provider}. ${seeAll}`)
  if (shown === 0) terminal.note(`${provider} lists no pins${(options.name ?? options.state) ? ' that match' : ''}.`)
}

async function listFiles(pinner: Pinner, target: string, options: LsOptions, terminal: Terminal): Promise<void> {
  const limit = limitOf(options)
  const top = await pinner.resolve(await pinner.addressOf(target), { signal: terminal.signal })
  const { name, cid, type, size, mode, mtime, target: link } = top
  const entries =
    type === 'folder'
      ? top.entries({ recursive: options.recursive, limit: options.all ? undefined : limit + 1 })
      : [{ name, cid, type, size, mode, mtime, target: link }]
  const { shown, cut } = await printList(terminal, entries, {
    limit,
    header: ['CID', 'SIZE', 'NAME'],
    row: (entry) => {
      const suffix = entry.type === 'folder' ? '/' : entry.type === 'symlink' ? ` -> ${entry.target}` : ''
      return [entry.cid, formatSize(entry.size), `${entry.name}${suffix}`]
    },
  })
  if (cut) terminal.warn(`these are the first ${plural(shown, 'entry', 'entries')}. ${seeAll}`)
  if (shown === 0) terminal.note('The folder is empty.')
}

async function runLs(options: LsOptions, terminal: Terminal): Promise<void> {
  const { target, remote } = options
  if (target !== undefined && (options.name ?? options.state ?? options.provider ?? remote)) {
    throw usageError('--name, --state, --provider and --remote choose pins, not the files in one')
  }
  if (target !== undefined) await listFiles(await openPinner(terminal), target, options, terminal)
  else if (remote !== undefined) await listAccount(await openPinner(terminal), remote, options, terminal)
  else await listPins(await openToLook(terminal), options, terminal)
}
