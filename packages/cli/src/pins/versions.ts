// What `pin` says of a name's versions: what changed since the last, and what became of the old ones.
import type { Change, Pin, Pinner } from '@carpin/core'
import { carpinCommand } from '@carpin/core/internal'
import type { Terminal } from '../terminal/terminal.ts'
import { plural } from '../terminal/text.ts'

/** Past this many, counting would slow the pin down. */
const mostCounted = 1000

/** Undefined unless the store has both: a remark is not worth a fetch. */
async function countChanges(
  pinner: Pinner,
  before: string,
  after: string,
  signal: AbortSignal,
): Promise<string | undefined> {
  const counts: Record<Change['change'], number> = { added: 0, changed: 0, removed: 0 }
  let total = 0
  try {
    for await (const { change } of pinner.diff(before, after, { offline: true, signal })) {
      if (++total > mostCounted) return `over ${plural(mostCounted, 'path')} differ`
      counts[change]++
    }
  } catch {
    signal.throwIfAborted()
    return undefined
  }
  const parts = Object.entries(counts).flatMap(([change, count]) => (count ? `${plural(count, 'path')} ${change}` : []))
  return parts.join(', ') || 'the same files, packed another way'
}

/** `last` is the CID of the name's newest version before this pin. */
export async function reportChanges(pinner: Pinner, last: string, pin: Pin, terminal: Terminal): Promise<void> {
  if (last === pin.cid) return terminal.note(`Nothing has changed since ${pin.name} was last pinned.`)
  const counted = await countChanges(pinner, last, pin.cid, terminal.signal)
  terminal.note(counted ? `Since the last version: ${counted}.` : `The last version was ${last}.`)
}

export function pruningRemarks({ name, pruning }: Pin): { notes: string[]; failures: string[] } {
  const notes: string[] = []
  const failures: string[] = []
  if (!pruning) return { notes, failures }
  for (const { cid, reason, publisher } of pruning.held) {
    if (publisher) notes.push(`The old version ${cid} stays, since ${reason}.`)
    else failures.push(`the old version ${cid} stays, since ${reason}`)
  }
  if (pruning.error) failures.push(`no old version of ${name} was dropped, since ${pruning.error}`)
  for (const { cid, copies } of pruning.dropped) {
    const kept = copies.flatMap(({ provider, outcome }) => (outcome === 'kept' ? provider : []))
    const but = kept.length > 0 ? ` Its copy stays at ${kept.join(', ')}, where it is not this name's alone.` : ''
    notes.push(`Dropped the old version ${cid}.${but}`)
    for (const { provider, error } of copies.filter(({ outcome }) => outcome === 'removing')) {
      const again = carpinCommand('unpin', cid, '--from', provider)
      failures.push(`${provider} still has ${cid}${error ? `: ${error}` : ''}. Run ${again} to try again.`)
    }
  }
  return { notes, failures }
}

/** Fails the command if more versions are left than were asked for. */
export function reportPruning(pin: Pin, terminal: Terminal): void {
  const { notes, failures } = pruningRemarks(pin)
  terminal.note(...notes)
  terminal.failed ||= failures.length > 0
  terminal.report(...failures.map((failure) => `error: ${failure}`))
}
