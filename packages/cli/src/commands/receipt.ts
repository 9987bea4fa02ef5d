import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { CarpinError, type ManifestEntry, parseCid, type Receipt, verifyReceipts } from '@carpin/core'
import type { Command } from 'commander'
import { countArgument, listArgument } from '../common/arguments.ts'
import { addExamples } from '../common/command.ts'
import { usageError } from '../common/errors.ts'
import { openPinner, readConfig } from '../common/open.ts'
import { pathFrom } from '../common/packing-flags.ts'
import { saveStream } from '../common/save.ts'
import { reportPin } from '../pins/outcome.ts'
import type { Terminal } from '../terminal/terminal.ts'
import { plural } from '../terminal/text.ts'

interface ReceiptFlags {
  output?: string
  pin?: boolean
  to?: string[]
  copies?: number
  owner?: string
  last?: boolean
}

interface VerifyFlags {
  anchor: string
  head?: string
  list?: boolean
  /** False with --no-remember. */
  remember?: boolean
}

export function define(command: Command, terminal: Terminal): void {
  command
    .option('-o, --output <file>', 'write the whole chain as a CAR, replacing the file; - for stdout')
    .option('--pin', 'pin the chain')
    .option('--to <providers>', 'with --pin: at these providers, separated by commas (default: all)', listArgument)
    .option('--copies <count>', 'with --pin: keep this many copies', countArgument)
    .option('--owner <owner>', 'list only the pins of this owner: user, set:NAME or token:ID')
    .option('--last', 'sign nothing, and use the newest receipt')
    .action((flags) => runReceipt(flags, terminal))
  const verify = command
    .command('verify')
    .description('check a chain in a CAR, with no network')
    .argument('<file>', 'the CAR, or - for stdin')
    .requiredOption('--anchor <cid>', "the first receipt's CID, from a source that you trust")
    .option('--head <cid>', 'a receipt seen before, which the chain must hold')
    .option('--no-remember', 'neither check nor record the newest receipt that this home has seen')
    .option('--list', 'list the pins in the newest manifest')
    .action((file, flags) => runVerify(file, flags, terminal))
  const restore = command
    .command('import')
    .description('put your own chain back into a ledger that has lost some of it')
    .argument('<file>', 'the CAR, or - for stdin')
    .requiredOption('--anchor <cid>', "the first receipt's CID")
    .action((file, flags) => runImport(file, flags, terminal))
  addExamples(verify, 'carpin receipt verify chain.car --anchor bafyrei...')
  addExamples(restore, 'carpin receipt import chain.car --anchor bafyrei...')
  addExamples(
    command,
    'carpin receipt -o chain.car',
    'carpin receipt --pin --to pinata',
    'carpin receipt verify chain.car --anchor bafyrei...',
  )
}

const summary = ({ sequence, date, manifest }: Receipt): string =>
  `receipt ${sequence}, of ${date}, lists ${plural(manifest?.pins ?? 0, 'pin')}`

async function runReceipt(flags: ReceiptFlags, terminal: Terminal): Promise<void> {
  const { output, to, copies, owner } = flags
  const { signal, onProgress } = terminal
  if (!flags.pin && (to || copies !== undefined)) throw usageError('--to and --copies go with --pin')
  if (flags.last && owner !== undefined) throw usageError('--owner is for a new receipt, and --last signs none')
  if (output === '-' && terminal.json) throw usageError('--json and the CAR both need stdout', 'Give -o a file.')
  if (output === '-' && terminal.stdout.isTTY) throw usageError('A CAR is not for a terminal', 'Give -o a file.')
  const path = output === undefined || output === '-' ? undefined : pathFrom(output, terminal)

  const pinner = await openPinner(terminal)
  const receipt = await (flags.last ? pinner.lastReceipt() : pinner.signReceipt({ owner, signal }))
  if (!receipt) throw new CarpinError('not_found', 'No receipt has been signed', { hint: 'Leave out --last.' })
  terminal.note(`${flags.last ? 'Newest' : 'Signed'}: ${summary(receipt)}.`, `Anchor: ${receipt.anchor}`)

  const head = receipt.cid
  if (path) await saveStream(pinner.exportReceipts({ head, signal }), path, true)
  const pin = flags.pin ? await pinner.pinReceipts({ head, to, copies, signal, onProgress }) : undefined
  terminal.endProgress()
  if (pin) reportPin(pin, terminal, { to })
  // Last, since a reader that leaves early ends the command.
  if (output === '-') for await (const chunk of pinner.exportReceipts({ head, signal })) await terminal.write(chunk)
  else terminal.result({ ...receipt, path, pin }, head)
}

const carFrom = (file: string, terminal: Terminal): string | AsyncIterable<Uint8Array> =>
  file === '-' ? terminal.stdin : pathFrom(file, terminal)

function entryRow({ root, name, copies, stored }: ManifestEntry): string[] {
  const places = copies.map(({ provider, state, audit }) => `${provider}: ${state}${audit ? `, ${audit.verdict}` : ''}`)
  return [root, name, places.join('; ') || (stored ? 'local' : 'none')]
}

async function runVerify(file: string, flags: VerifyFlags, terminal: Terminal): Promise<void> {
  const entries: ManifestEntry[] = []
  const onEntry = flags.list ? (entry: ManifestEntry): void => void entries.push(entry) : undefined
  const options = { anchor: parseCid(flags.anchor), head: flags.head, onEntry, signal: terminal.signal }
  const config = flags.remember === false ? undefined : await readConfig(terminal)
  // Someone who only verifies is left without a home.
  const hasLedger = config?.databaseUrl || (config?.home && existsSync(join(config.home, 'ledger.db')))
  const verifier = hasLedger ? await openPinner(terminal, {}, config) : { verifyReceipts }
  const chain = await verifier.verifyReceipts(carFrom(file, terminal), options)

  terminal.note(`The chain is sound: its newest, ${summary(chain)}.`, `Key: ${chain.nextKey}`)
  if (!hasLedger && !flags.head) terminal.note(`To catch a rollback next time, give --head ${chain.cid}`)
  if (flags.list && !terminal.json) terminal.printTable([['ROOT', 'NAME', 'COPIES'], ...entries.map(entryRow)])
  else terminal.result({ ...chain, ...(flags.list && { entries }) }, chain.cid)
}

async function runImport(file: string, { anchor }: { anchor: string }, terminal: Terminal): Promise<void> {
  const options = { anchor: parseCid(anchor), signal: terminal.signal }
  const receipt = await (await openPinner(terminal)).importReceipts(carFrom(file, terminal), options)
  terminal.note(`Imported the chain: its newest, ${summary(receipt)}.`)
  terminal.result(receipt, receipt.cid)
}
