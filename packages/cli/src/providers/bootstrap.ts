import { readBootstrapList } from '@carpin/core/internal'
import type { Command } from 'commander'
import { addExamples } from '../common/command.ts'
import { usageError } from '../common/errors.ts'
import { openPinner } from '../common/open.ts'
import { pathFrom } from '../common/packing-flags.ts'
import type { Terminal } from '../terminal/terminal.ts'
import { plural } from '../terminal/text.ts'

export interface BootstrapOptions {
  name: string
  multiaddrs: string[]
  file?: string
  clear?: boolean
}

export function defineBootstrap(command: Command, terminal: Terminal): void {
  command
    .description("replace a Kubo provider's bootstrap list")
    .argument('<name>', 'the provider')
    .argument('[multiaddrs...]', 'the new peers')
    .option('--file <list>', 'read the new peers from this YAML map of host name to multiaddr')
    .option('--clear', 'leave it with no bootstrap peers')
    .action((name, multiaddrs, flags) => runBootstrap({ name, multiaddrs, ...flags }, terminal))
  addExamples(command, 'carpin provider bootstrap home --file peers.yaml', 'carpin provider bootstrap home --clear')
}

export async function runBootstrap(options: BootstrapOptions, terminal: Terminal): Promise<void> {
  const { name, multiaddrs, file, clear } = options
  if ([multiaddrs.length > 0, file !== undefined, clear].filter(Boolean).length !== 1) {
    throw usageError('Give exactly one of: multiaddrs, --file and --clear')
  }
  const peers = file === undefined ? multiaddrs : await readBootstrapList(pathFrom(file, terminal))
  const pinner = await openPinner(terminal)
  await pinner.setBootstrap(name, peers, { signal: terminal.signal })
  terminal.result({ provider: name, peers }, peers)
  terminal.note(`${name} now has ${plural(peers.length, 'bootstrap peer')}.`)
}
