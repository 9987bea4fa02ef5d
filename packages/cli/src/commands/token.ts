import type { NewToken, Token, TokenOptions } from '@carpin/core'
import { formatSize } from '@carpin/core/internal'
import type { Command } from 'commander'
import { durationArgument, listArgument, sizeArgument } from '../common/arguments.ts'
import { addExamples } from '../common/command.ts'
import { openPinner } from '../common/open.ts'
import type { Terminal } from '../terminal/terminal.ts'

export function define(command: Command, terminal: Terminal): void {
  const create = command
    .command('create')
    .description('make a token and print its secret, once')
    .argument('<name>', 'who or what will use it')
    .option('--scopes <scopes>', 'any of read, pin and admin (default: read,pin)', listArgument)
    .option('--quota <size>', 'the most that it may have pinned', sizeArgument)
    .option('--rate <rate>', 'the most requests in a period, such as 10/s or 600/m')
    .option('--expires-in <duration>', 'how long it works, such as 90d', durationArgument)
    .option('--announce', 'let a server with a public URL announce its pins to the IPFS network')
    .action((name, flags) => runTokenCreate(name, flags, terminal))
  addExamples(create, 'carpin token create ci --quota 10GB --expires-in 90d', 'carpin token create me --scopes admin')

  const ls = command.command('ls').description('list the tokens and what each has pinned')
  addExamples(ls, 'carpin token ls').action(() => runTokenLs(terminal))

  const revoke = command.command('revoke').description('stop a token at once; its pins stay')
  addExamples(revoke, 'carpin token revoke ci')
    .argument('<token>', 'its name or id')
    .action((token) => runTokenRevoke(token, terminal))

  const rotate = command.command('rotate').description('give a token a new secret; its pins and limits stay')
  addExamples(rotate, 'carpin token rotate ci')
    .argument('<token>', 'its name or id')
    .action((token) => runTokenRotate(token, terminal))

  addExamples(command, 'carpin token create ci --quota 10GB', 'carpin token ls', 'carpin token revoke ci')
}

function showSecret(token: NewToken, terminal: Terminal): void {
  terminal.result(token, [token.secret])
  terminal.note(`This is the secret of ${token.name} (${token.scopes.join(', ')}). It is not shown again.`)
}

async function runTokenCreate(name: string, options: TokenOptions, terminal: Terminal): Promise<void> {
  const { tokens } = await openPinner(terminal)
  const isFirst = (await tokens.list()).length === 0
  const token = await tokens.create(name, options)
  showSecret(token, terminal)
  if (!isFirst) return
  terminal.note("From now on the server's callers need a token, on this machine too.")
  if (!token.scopes.includes('admin')) terminal.note('For the dashboard, create one with --scopes admin.')
}

function rowOf({ id, name, state, scopes, used, quota, rate, expires, lastUsed }: Token): string[] {
  const minute = (time: string | undefined): string => (time ? `${time.slice(0, 16)}Z` : 'never')
  const pinned = formatSize(used) + (quota === undefined ? '' : ` of ${formatSize(quota)}`)
  return [id, name, state, scopes.join(','), pinned, rate ?? '-', minute(expires), minute(lastUsed)]
}

async function runTokenLs(terminal: Terminal): Promise<void> {
  const tokens = await (await openPinner(terminal)).tokens.list()
  const heading = ['ID', 'NAME', 'STATE', 'SCOPES', 'PINNED', 'RATE', 'EXPIRES', 'LAST USED']
  if (terminal.json) terminal.printJson(tokens)
  else if (tokens.length > 0) terminal.printTable([heading, ...tokens.map(rowOf)])
  else terminal.note('There are no tokens. Make one with "carpin token create NAME".')
}

async function runTokenRevoke(idOrName: string, terminal: Terminal): Promise<void> {
  const { tokens } = await openPinner(terminal)
  const token = await tokens.revoke(idOrName)
  terminal.result(token, [`Revoked ${token.name}. Its pins stay, owned by ${token.owner}.`])
  const active = (await tokens.list()).filter(({ state }) => state === 'active')
  if (active.length === 0) terminal.note('No token is active now. The server stays closed: create another to use it.')
  if (token.scopes.includes('admin') && !active.some(({ scopes }) => scopes.includes('admin'))) {
    terminal.note('No admin token is left. For the dashboard, create one with --scopes admin.')
  }
}

async function runTokenRotate(idOrName: string, terminal: Terminal): Promise<void> {
  showSecret(await (await openPinner(terminal)).tokens.rotate(idOrName), terminal)
}
