import type { Command } from 'commander'
import { addExamples } from '../common/command.ts'
import { openPinner } from '../common/open.ts'
import type { Terminal } from '../terminal/terminal.ts'

export function define(command: Command, terminal: Terminal): void {
  const create = command
    .command('new')
    .description('make the key that signs receipts, and print its did:key')
    .option('--force', 'replace a key that is lost: the next receipt starts a new chain, with a new anchor')
    .action((flags) => runKeyNew(flags, terminal))
  const list = command
    .command('ls')
    .description('list the signing keys, oldest first')
    .action(() => runKeyLs(terminal))
  const rotate = command
    .command('rotate')
    .description('make a new key, signed into the chain by the old one')
    .action(() => runKeyRotate(terminal))
  addExamples(create, 'carpin key new')
  addExamples(list, 'carpin key ls --json')
  addExamples(rotate, 'carpin key rotate')
  addExamples(command, 'carpin key new', 'carpin key ls', 'carpin key rotate')
}

async function runKeyNew({ force }: { force?: boolean }, terminal: Terminal): Promise<void> {
  const key = await (await openPinner(terminal)).newKey({ force, signal: terminal.signal })
  terminal.note(`The private key is ${key.file}. Keep a copy: a backup leaves it out.`)
  terminal.result(key, key.did)
}

async function runKeyLs(terminal: Terminal): Promise<void> {
  const keys = await (await openPinner(terminal)).keys()
  if (terminal.json) return terminal.printJson(keys)
  if (keys.length === 0) return terminal.note('There is no signing key. Make one with "carpin key new".')
  terminal.printTable([
    ['KEY', 'STATE', 'CREATED', 'PRIVATE KEY'],
    ...keys.map(({ did, state, created, file }) => [did, state, created ?? '-', file ? 'here' : 'not here']),
  ])
}

async function runKeyRotate(terminal: Terminal): Promise<void> {
  const receipt = await (await openPinner(terminal)).rotateKey({ signal: terminal.signal })
  terminal.note(
    `Receipt ${receipt.sequence} (${receipt.cid}) hands over from ${receipt.signer}.`,
    `Anchor: ${receipt.anchor}`,
  )
  terminal.result({ did: receipt.nextKey, receipt }, receipt.nextKey)
}
