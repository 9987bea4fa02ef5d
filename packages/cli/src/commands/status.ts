import type { Announcement, Pin, RootStatus } from '@carpin/core'
import {
  carpinCommand,
  collect,
  countLostCars,
  formatSize,
  readTotals,
  type Totals,
  withVersionNames,
} from '@carpin/core/internal'
import type { Command } from 'commander'
import { addExamples } from '../common/command.ts'
import { openPinner, openToLook, readConfig } from '../common/open.ts'
import { cidOrName } from '../pins/address.ts'
import { copiesText, copyText } from '../pins/outcome.ts'
import { urlLines, urlsHere } from '../pins/urls.ts'
import type { Terminal } from '../terminal/terminal.ts'
import { formatTable, plural } from '../terminal/text.ts'

export function define(command: Command, terminal: Terminal): void {
  command
    .argument('[cid|name]', 'a pin, or a CID within one (default: totals for all pins, from the ledger)')
    .option('--offline', 'show what the ledger last recorded, without asking the providers')
    .action((target, flags) => runStatus(target, flags.offline, terminal))
  addExamples(command, 'carpin status site', 'carpin status')
}

function countsText(counts: Record<string, number>): string {
  const present = Object.entries(counts).filter(([, count]) => count > 0)
  return present.map(([state, count]) => `${count} ${state}`).join(', ')
}

function totalsLines({ pins, providers }: Totals): string[] {
  const total = Object.values(pins).reduce((sum, count) => sum + count, 0)
  const rows = providers.map(({ provider, bytes, copies }) => [provider, formatSize(bytes), countsText(copies) || '-'])
  return [
    total === 0 ? 'No pins' : `${plural(total, 'pin')}: ${countsText(pins)}`,
    ...(rows.length > 0 ? formatTable([['PROVIDER', 'SIZE', 'COPIES'], ...rows]) : []),
  ]
}

function pinText(pin: Pin & { version?: string }): string {
  const copies = copiesText(pin) === 'local' ? 'local only' : `${copiesText(pin)} copies`
  const owner = pin.owner === 'user' ? '' : `, for ${pin.owner}`
  return `${pin.version || pin.name || '(no name)'}: ${pin.state}, ${copies}${owner}${pin.error ? `: ${pin.error}` : ''}`
}

function storeText({ stored, storeLoss }: Pin): string {
  if (storeLoss !== undefined) return `lost: ${storeLoss}`
  return stored ? 'has it' : 'does not have it'
}

function providerRows({ pins, providers }: RootStatus): string[][] {
  const texts = new Map(pins.flatMap((pin) => pin.copies).map((copy) => [copy.provider, copyText(copy)]))
  for (const { provider, state, error } of providers) {
    const recorded = texts.get(provider)
    const said = error ? `${state}: ${error}` : state
    if (recorded === undefined) texts.set(provider, state === 'pinned' ? 'pinned, though no pin here wants it' : said)
    else if (state === 'unreachable') texts.set(provider, `${said} (last recorded: ${recorded.replace(/:.*/s, '')})`)
  }
  return [...texts].map(([provider, text]) => [`at ${provider}`, text.replaceAll('\n', '; ')])
}

const indexerTexts = {
  indexed: 'has it',
  pending: 'has not read it yet',
  unknown: 'cannot say whether it has it',
  unreachable: 'is unreachable',
}

function announcementRows({ url, provider, advertisement, indexers, error }: Announcement): string[][] {
  const answers = indexers.map(
    ({ indexer, state, error }) => `${indexer} ${indexerTexts[state]}${error ? `: ${error}` : ''}`,
  )
  const texts = advertisement ? answers : ['not announced yet']
  if (texts.length === 0) texts.push('in its chain, but there is no indexer to tell')
  if (error) texts.push(`announcing failed: ${error}`)
  else if (provider && indexers.some(({ state }) => state === 'pending')) {
    texts.push(`if that lasts, run ${carpinCommand('provider', 'check', provider)}, and pin it again`)
  }
  return texts.map((text) => [`from ${url}`, text])
}

function rootLines(status: RootStatus): string[] {
  const [first] = status.pins
  const rows = [
    ...status.pins.map((pin) => ['pin', pinText(pin)]),
    ...status.partOf.map((pin) => ['part of', `${pin.cid} ${pinText(pin)}`]),
    ...(first?.blocks ? [['size', `${formatSize(first.size)}, ${plural(first.blocks, 'block')}`]] : []),
    ...(first ? [['store', storeText(first)]] : []),
    ...providerRows(status),
    ...(status.published ?? []).map(({ publisher, address, error }) => [
      'published',
      `${address} (${publisher})${error ? `, as last recorded: ${error}` : ''}`,
    ]),
    ...(status.announcements ?? []).flatMap(announcementRows),
  ]
  return [status.cid, ...formatTable(rows).map((line) => `  ${line}`)]
}

async function runStatus(target: string | undefined, offline: boolean | undefined, terminal: Terminal): Promise<void> {
  const config = await readConfig(terminal)
  const pinner = await (offline ? openToLook(terminal, config) : openPinner(terminal, {}, config))
  if (target === undefined) {
    const totals = await readTotals(pinner)
    const lostCars = await countLostCars(pinner)
    terminal.result({ ...totals, lostCars }, totalsLines(totals))
    if (lostCars > 0) terminal.warn(`the store has lost ${plural(lostCars, 'CAR')}. Run "carpin audit --repair".`)
    return
  }
  const roots = await pinner.status(cidOrName(target), { refresh: !offline, signal: terminal.signal })
  const named = await collect(
    withVersionNames(
      pinner,
      roots.flatMap(({ pins }) => pins),
    ),
  )
  for (const root of roots) root.pins = named.splice(0, root.pins.length)
  const withUrls = await Promise.all(
    roots.map(async (root) => ({ ...root, urls: await urlsHere(pinner, root.pins, config, terminal) })),
  )
  if (terminal.json) return terminal.result(withUrls)
  for (const root of withUrls) {
    terminal.print(...rootLines(root))
    terminal.note(...urlLines(root.urls))
  }
}
