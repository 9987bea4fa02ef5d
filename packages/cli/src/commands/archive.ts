import { resolve } from 'node:path'
import {
  type ArchiveResult,
  type ArtifactProblem,
  type Config,
  readArchiveHistory,
  type SyncResult,
  validateArchive,
} from '@carpin/core'
import { type Command, Option } from 'commander'
import { countArgument, listArgument } from '../common/arguments.ts'
import { addExamples } from '../common/command.ts'
import { usageError } from '../common/errors.ts'
import { openPinner, readConfig } from '../common/open.ts'
import { changesIn, followSync, outcomeSummary, planLines } from '../common/sync-report.ts'
import type { Terminal } from '../terminal/terminal.ts'
import { plural } from '../terminal/text.ts'

export const archiveModes = ['validate', 'history', 'pin'] as const

interface ArchiveFlags {
  mode: (typeof archiveModes)[number]
  repo?: string | undefined
  path?: string | undefined
  schema?: string | undefined
  pinEndpoint?: string | undefined
  pinToken?: string | undefined
  to?: string[] | undefined
  copies?: number | undefined
  dryRun?: boolean | undefined
  output?: 'summary' | 'artifacts' | 'cids' | 'root'
}

export function define(command: Command, terminal: Terminal): void {
  command
    .addOption(
      new Option('-m, --mode <mode>', 'check the working tree, list every version, or pin them all')
        .choices(archiveModes)
        .default('validate'),
    )
    .option('-r, --repo <folder>', 'the git repository', '.')
    .option('--path <folder>', 'the folder of artifact files in it', 'artifacts')
    .option('--schema <file>', "a JSON Schema to validate with, in place of Ace Archive's rules")
    .option('--pin-endpoint <url>', 'a Pinning Service API to pin at, beside the configured providers')
    .addOption(new Option('--pin-token <token>', 'its bearer token').env('CARPIN_PIN_TOKEN'))
    .option('--to <providers>', 'pin at these providers, separated by commas', listArgument)
    .option('--copies <n>', 'keep this many copies among them', countArgument)
    .option('--dry-run', 'print what would be pinned, and stop')
    .addOption(
      new Option('-o, --output <what>', 'what to print')
        .choices(['summary', 'artifacts', 'cids', 'root'])
        .default('summary'),
    )
    .action((flags) => runArchive(flags, terminal))
  addExamples(
    command,
    'carpin archive --mode validate',
    'carpin archive --mode history --output cids',
    'carpin archive --mode pin --to kubo,pinata',
  )
}

async function runArchive(flags: ArchiveFlags, terminal: Terminal): Promise<void> {
  const result = await archive(flags, terminal)
  const { root, artifacts, cids, problems, warnings, sync } = result
  for (const warning of warnings) terminal.warn(warning)
  for (const problem of problems) terminal.report(`${problem.file}:${problem.line}: ${problemText(problem)}`)
  terminal.failed = problems.length > 0 || sync?.ok === false
  if (flags.output === 'artifacts') terminal.printJson({ root, artifacts })
  else if (flags.output === 'cids') terminal.printJson(cids)
  else if (flags.output === 'root') terminal.result(root, root ?? [])
  else terminal.result(result, archiveSummary(flags.mode, result))
}

export const problemText = ({ field, message }: ArtifactProblem): string => `${field} ${message}`.trim()

export function archiveSummary(
  mode: ArchiveFlags['mode'],
  { root, artifacts, cids, problems, sync }: ArchiveResult,
): string[] {
  const files = plural(new Set(problems.map(({ file }) => file)).size, 'file')
  if (problems.length > 0) return [`${plural(problems.length, 'problem')} in ${files}.`]
  const what =
    mode === 'validate' ? plural(artifacts.length, 'valid artifact') : plural(artifacts.length, 'artifact version')
  return [
    `${what}, naming ${plural(cids.length, 'CID')}.`,
    ...(sync?.applied && changesIn(sync).length > 0 ? [outcomeSummary(sync)] : []),
    ...(root ? [`Root: ${root}`] : []),
  ]
}

/** The configuration, with the pinning service of `--pin-endpoint` as one more provider. */
export async function configWithEndpoint(
  terminal: Terminal,
  { pinEndpoint: url, pinToken: token }: Pick<ArchiveFlags, 'pinEndpoint' | 'pinToken'>,
): Promise<Config> {
  const config = await readConfig(terminal)
  if (url === undefined) return config
  if (!token) throw usageError('pin-endpoint needs a pin-token')
  return { ...config, providers: { ...config.providers, 'pin-endpoint': { type: 'psa', url, token } } }
}

export async function archive(flags: ArchiveFlags, terminal: Terminal, config?: Config): Promise<ArchiveResult> {
  const { mode, path, schema, to, copies, dryRun } = flags
  const where = { repo: resolve(terminal.cwd, flags.repo ?? '.'), path, signal: terminal.signal }
  if (schema && mode !== 'validate') throw usageError('A schema applies only in the validate mode')
  if (flags.pinEndpoint && mode !== 'pin') throw usageError('pin-endpoint applies only in the pin mode')
  if (mode === 'validate') return validateArchive({ ...where, schema: schema && resolve(terminal.cwd, schema) })
  if (mode === 'history') return readArchiveHistory(where)
  const pinner = await openPinner(terminal, {}, config ?? (await configWithEndpoint(terminal, flags)))
  if (pinner.providers().length === 0) terminal.note('No provider is configured, so pins are local only.')
  const showPlan = (plan: SyncResult): void => {
    for (const line of planLines(plan)) terminal.note(line)
  }
  return pinner.pinArchive({ ...followSync(terminal, showPlan), ...where, to, copies, dryRun })
}
