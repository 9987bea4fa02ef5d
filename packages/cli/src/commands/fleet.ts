import { resolve } from 'node:path'
import { moveToFleet } from '@carpin/core/internal'
import type { Command } from 'commander'
import { addExamples } from '../common/command.ts'
import { openPinner, readConfig } from '../common/open.ts'
import type { Terminal } from '../terminal/terminal.ts'
import { plural } from '../terminal/text.ts'

interface MoveCommandOptions {
  fromStore?: string
  force?: boolean
}

const moveExample = 'CARPIN_DATABASE_URL=postgres://db/carpin CARPIN_STORE=s3://bucket/cars carpin fleet move'

export function define(command: Command, terminal: Terminal): void {
  const ls = command.command('ls').description('list the processes that have the ledger open')
  ls.action(() => runFleetLs(terminal))
  addExamples(ls, 'carpin fleet ls')

  const move = command
    .command('move')
    .description("copy this home's ledger and store to the configured database and bucket")
    .option('--from-store <folder>', "the home's store, if it is not in the home")
    .option('--force', 'replace a ledger in the database that has pins')
    .action((flags) => runFleetMove(flags, terminal))
  addExamples(move, moveExample)
  addExamples(command, 'carpin fleet ls', moveExample)
}

async function runFleetLs(terminal: Terminal): Promise<void> {
  const members = await (await openPinner(terminal)).fleetMembers()
  if (terminal.json) return terminal.printJson(members)
  if (members.length === 0) return terminal.note('No other process has the ledger open.')
  terminal.printTable([
    ['HOST', 'PID', 'LOCKS'],
    ...members.map(({ host, pid, locks }) => [host, `${pid}`, `${locks}`]),
  ])
}

async function runFleetMove({ fromStore, force }: MoveCommandOptions, terminal: Terminal): Promise<void> {
  const { home, databaseUrl, store } = await readConfig(terminal)
  const { signal, onProgress, cwd } = terminal
  const from = fromStore && resolve(cwd, fromStore)
  const counts = await moveToFleet({ home, databaseUrl, store, fromStore: from, force, signal, onProgress })
  terminal.result(counts, `Moved ${plural(counts.pins, 'pin')} to the fleet`)
  terminal.note('The home is unchanged. Run "carpin audit" on the fleet before you delete its store and ledger.')
}
