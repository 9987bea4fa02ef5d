// The words for a plan and its outcome, shared by `sync`, `archive` and the GitHub Action.

import type { MemberStatus, SyncOptions, SyncResult, SyncStep } from '@carpin/core'
import { formatSize } from '@carpin/core/internal'
import type { Terminal } from '../terminal/terminal.ts'
import { plural } from '../terminal/text.ts'

/** A cause from the network may take several lines. */
const oneLine = (text: string): string => text.replace(/\s*\n\s*/g, '; ')

const signs: Record<SyncStep['action'], string> = { add: '+', update: '~', retry: '~', remove: '-', hold: '=' }

const labelOf = ({ name, cid }: SyncStep): string => (name ? `${cid}  ${name}` : cid)

function stepLine(step: SyncStep): string {
  const note =
    step.action === 'hold' ? `stays: ${step.reason}` : (step.reason ?? (signs[step.action] === '~' && step.action))
  return `${signs[step.action]} ${labelOf(step)}${note ? `  (${note})` : ''}`
}

function memberLine({ name, used, quota, proof }: MemberStatus): string {
  const held =
    proof && (proof.error ?? `holds ${proof.held} of ${plural(proof.of, 'root')} by its receipt of ${proof.date}`)
  return `${name}: uses ${formatSize(used)} of ${formatSize(quota)}${held ? `; ${held}` : ''}`
}

export const changesIn = ({ steps }: SyncResult): SyncStep[] =>
  steps.filter(({ action, error }) => action !== 'hold' || error !== undefined)

export function planSummary(plan: SyncResult): string {
  const count = (sign: string): number => plan.steps.filter(({ action }) => signs[action] === sign).length
  const rest = `${plan.unchanged} unchanged${count('=') > 0 ? `, ${count('=')} held back from removal` : ''}`
  if (changesIn(plan).length === 0) return `Nothing to do: ${rest}.`
  return `Plan: ${count('+')} to add, ${count('~')} to change, ${count('-')} to remove; ${rest}.`
}

export function planLines(plan: SyncResult): string[] {
  return [...plan.steps.map(stepLine), ...(plan.members ?? []).map(memberLine), planSummary(plan)]
}

export function outcomeSummary({ steps }: SyncResult): string {
  const count = (state: SyncStep['state']): number => steps.filter((step) => step.state === state).length
  const faults = steps.filter(({ error }) => error)
  const held = faults.filter(({ action }) => action === 'hold').length
  const rest = `${faults.length - held} failed${held > 0 ? `, ${held} held back` : ''}`
  return `Done: ${count('pinned')} pinned, ${count('removed')} removed, ${rest}.`
}

export function failureLines({ steps }: SyncResult): string[] {
  return steps.flatMap((step) => (step.error === undefined ? [] : `${labelOf(step)}: ${oneLine(step.error)}`))
}

/** Shows progress, and each problem and failure as it comes. `showPlan` is called before anything changes. */
export function followSync(terminal: Terminal, showPlan: (plan: SyncResult) => void): SyncOptions {
  let [done, total] = [0, 0]
  return {
    signal: terminal.signal,
    onProgress: terminal.onProgress,
    onPlan(plan) {
      total = changesIn(plan).length
      terminal.endProgress()
      showPlan(plan)
      for (const [index, { message, hint }] of plan.problems.entries()) {
        terminal.report(`error: ${oneLine(message)}`)
        if (hint && hint !== plan.problems[index + 1]?.hint) terminal.report(`  ${hint}`)
      }
      for (const line of failureLines(plan)) terminal.report(`error: ${line}`)
    },
    onStep(step) {
      if (step.error !== undefined) terminal.report(`error: ${labelOf(step)}: ${oneLine(step.error)}`)
      else if (step.action === 'hold') terminal.report(stepLine(step))
      terminal.showStatus(`${++done} of ${plural(total, 'step')}`)
    },
  }
}
