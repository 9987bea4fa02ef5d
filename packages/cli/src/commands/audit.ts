import type { AuditSummary, CopyAudit, LinkCheck, RootAudit } from '@carpin/core'
import { carpinCommand, defaultAuditSample, describeLink } from '@carpin/core/internal'
import { type Command, Option } from 'commander'
import { countArgument, listArgument } from '../common/arguments.ts'
import { addExamples } from '../common/command.ts'
import { linkSummaryLine, warnOfHosts } from '../common/link-report.ts'
import { openPinner, readConfig } from '../common/open.ts'
import { pathFrom } from '../common/packing-flags.ts'
import { asAddress } from '../pins/address.ts'
import type { Terminal } from '../terminal/terminal.ts'
import { formatTable, plural, safeJson } from '../terminal/text.ts'

interface AuditFlags {
  sample?: number
  full?: boolean
  repair?: boolean
  copies?: number
  provider?: string[]
  links?: boolean
  report?: string
  onlyProblems?: boolean
}

const linksShown = 50
const linksInJson = 1000

export function define(command: Command, terminal: Terminal): void {
  command
    .argument('[cid|name...]', 'the pins to audit (default: all)')
    .option('--sample <count>', 'random blocks to ask each copy for (default: 459)', countArgument)
    .addOption(new Option('--full', 'ask for every block').conflicts('sample'))
    .option('--repair', 'rebuild what is lost, and send it again')
    .option('--copies <count>', 'require this many copies; with --repair, add them at other providers', countArgument)
    .option('--provider <names>', 'challenge only these providers', listArgument)
    .option('--links', 'check that the links in JSON files, and in the pages that they name, lead to pinned content')
    .option('--report <file>', 'write each pin, copy and link as CSV, or as JSON if the name ends in .json')
    .option('--only-problems', 'print nothing unless something is wrong or was repaired, as for cron')
    .action((targets: string[], flags: AuditFlags) => runAudit(targets, flags, terminal))
  addExamples(
    command,
    'carpin audit',
    'carpin audit site --full --repair',
    'carpin audit --repair --copies 3',
    'carpin audit --full --links --report proof.csv',
  )
}

const wasSampled = ({ verdict, sampled, blocks }: CopyAudit): boolean =>
  (verdict === 'held' || verdict === 'retrievable') && sampled !== blocks

const isProblem = ({ short, repaired, copies }: RootAudit): boolean =>
  short || repaired.length > 0 || copies.some(({ verdict }) => verdict === 'lost' || verdict === 'unreachable')

function evidence({ verdict, sampled, blocks, reason }: CopyAudit): string {
  if (reason !== undefined) return reason
  const count =
    blocks === 0 ? plural(sampled, 'block') : `${sampled === blocks ? 'all' : sampled} of ${plural(blocks, 'block')}`
  return verdict === 'retrievable' ? `${count}, through its gateway` : count
}

function rootLines({ cid, names, copies, repaired, goodCopies, wantedCopies, short, error }: RootAudit): string[] {
  const rows = copies.map((copy) => {
    const before = repaired.find(({ provider }) => provider === copy.provider)
    return [
      copy.provider ?? '(store)',
      copy.verdict,
      before ? `repaired (${before.reason}); now ${evidence(copy)}` : evidence(copy),
    ]
  })
  const state = wantedCopies === 0 ? 'local only' : `${goodCopies} of ${plural(wantedCopies, 'copy', 'copies')}`
  const details = [...formatTable(rows), ...(error ? `cannot repair: ${error}`.split('\n') : [])]
  return [`${[cid, ...names].join(' ')}: ${short ? 'SHORT' : 'ok'}, ${state}`, ...details.map((line) => `  ${line}`)]
}

/** The smallest loss that a sample of this size catches 99 times in 100. */
function sampleText(sample: number): string {
  const percent = Number((100 * (1 - 0.01 ** (1 / sample))).toPrecision(2))
  return `A sample of ${plural(sample, 'block')} catches a loss of ${percent}% or more 99 times in 100. --full asks for every block.`
}

function summaryText({ roots, short, repaired, verdicts }: AuditSummary): string {
  if (roots === 0) return 'No pins to audit.'
  const counts = Object.entries({ ...verdicts, repaired }).filter(([, count]) => count > 0)
  const outcome = short === 0 ? 'none is' : `${short} ${short === 1 ? 'is' : 'are'}`
  const copies = counts.map(([verdict, count]) => `${count} ${verdict}`).join(', ')
  return `Audited ${plural(roots, 'root')}: ${outcome} short of copies.${copies && ` Copies: ${copies}.`}`
}

async function runAudit(targets: string[], flags: AuditFlags, terminal: Terminal): Promise<void> {
  const { provider: providers, onlyProblems, ...options } = flags
  if (onlyProblems) terminal.flags.quiet = true
  const config = await readConfig(terminal)
  const pinner = await openPinner(terminal, {}, config)
  const isCid = (target: string): boolean => asAddress(target)?.path.length === 0
  const cids = targets.filter(isCid).flatMap((target) => asAddress(target)?.root ?? [])
  const chosen = targets.length > 0 && { cids, names: targets.filter((target) => !isCid(target)) }
  let shown = 0
  let sampledAny = false
  // The JSON is streamed, since there may be 100,000 results.
  const printJson = (text: string): void => {
    terminal.wroteResult = true
    terminal.stdout.write(`${shown === 0 ? '{"results":[' : ''}${text}`)
  }
  const onResult = (result: RootAudit): void => {
    if (onlyProblems && !isProblem(result)) return
    if (terminal.json) printJson(`${shown === 0 ? '' : ','}${safeJson(result)}`)
    else terminal.print(...rootLines(result))
    shown++
    sampledAny ||= result.copies.some(wasSampled)
    terminal.showStatus(`${plural(shown, 'root')} audited`)
  }

  const linkProblems: LinkCheck[] = []
  const onLink = (check: LinkCheck): void => {
    if (check.verdict === 'ok' || linkProblems.length === linksInJson) return
    if (linkProblems.push(check) > linksShown + 1 || terminal.json) return
    const more = `More links fail. ${flags.report ?? 'With --report FILE, the report'} lists them all.`
    terminal.print(linkProblems.length > linksShown ? more : describeLink(check))
  }

  const { signal, onProgress } = terminal
  const report = flags.report === undefined ? undefined : pathFrom(flags.report, terminal)
  const summary = await pinner.audit({ ...options, ...chosen, providers, report, onResult, onLink, signal, onProgress })
  terminal.endProgress()
  terminal.failed = summary.short > 0 || linkProblems.length > 0
  if (summary.links && !onlyProblems) warnOfHosts(summary.links, terminal)
  // Cron has another folder and other variables. An audit of the wrong home would pass in silence for ever.
  if (onlyProblems && summary.roots === 0) terminal.warn(`There is no pin to audit in ${pinner.home}.`)
  if (summary.verdicts.unreachable > 0 && !config.configFile && pinner.providers().length === 0) {
    terminal.warn(`No configuration was found in ${terminal.cwd} or ${pinner.home}. Name its file with --config.`)
  }
  if (terminal.json)
    return printJson(`],${safeJson(summary.links ? { ...summary, linkProblems } : summary).slice(1)}\n`)
  if (onlyProblems && shown === 0 && linkProblems.length === 0) return
  terminal.print(summaryText(summary))
  if (summary.links) terminal.print(linkSummaryLine(summary.links))
  if (sampledAny && !onlyProblems)
    terminal.print(sampleText(flags.sample ?? config.audit?.sample ?? defaultAuditSample))
  if (summary.verdicts.lost === 0 || flags.repair) return
  const scope = [...(providers ? ['--provider', providers.join(',')] : []), ...(flags.full ? ['--full'] : [])]
  const named = targets.some((target) => target.startsWith('-')) ? ['--', ...targets] : targets
  terminal.note(`Run ${carpinCommand('audit', '--repair', ...scope, ...named)} to rebuild what is lost.`)
}
