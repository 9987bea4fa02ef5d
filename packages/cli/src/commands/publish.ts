import type { Command } from 'commander'
import { listArgument } from '../common/arguments.ts'
import { addExamples } from '../common/command.ts'
import { openPinner } from '../common/open.ts'
import { asAddress } from '../pins/address.ts'
import { reportPublications } from '../pins/publications.ts'
import type { Terminal } from '../terminal/terminal.ts'

export function define(command: Command, terminal: Terminal): void {
  command
    .argument('<name|cid>', 'a version such as site or site~1, or a CID that a provider has pinned')
    .requiredOption('--to <publishers>', 'the publishers whose names to move, separated by commas', listArgument)
    .action((target, flags) => runPublish(target, flags.to, terminal))
  addExamples(command, 'carpin publish site --to live,domain', 'carpin publish site~1 --to live')
}

async function runPublish(target: string, to: string[], terminal: Terminal): Promise<void> {
  const publications = await (await openPinner(terminal)).publish(target, { to, signal: terminal.signal })
  const cid = publications[0]?.cid
  if (cid && !asAddress(target)) terminal.note(`${target} is ${cid}.`)
  reportPublications(publications, terminal)
  const done = publications.filter(({ state }) => state !== 'failed')
  terminal.result(
    publications,
    done.map(({ record, address }) => record?.value ?? address),
  )
}
