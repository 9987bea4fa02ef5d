import { upsert } from '../../ledger/upsert.ts'
import type { Chore } from '../../ledger/work/chore.ts'
import { CarpinError, toCarpinError } from '../../util/errors.ts'
import { parseDuration } from '../../util/units.ts'
import type { Context } from '../context.ts'
import type { Names } from '../names/names.ts'
import type { Announce } from './apply.ts'
import type { SetsSettings } from './settings.ts'
import type { SetsOperations } from './types.ts'

const defaultInterval = '5m'
const maxNoticesPerRun = 20

export function setsOperations(context: Context<SetsSettings>, names: Names, announce: Announce): SetsOperations {
  return {
    sync: async (set, options = {}) => (await import('./sync.ts')).sync(context, names, set, { ...options, announce }),
    setBootstrap: (name, multiaddrs, options) =>
      context.calls.run(
        name,
        async (provider, call) => {
          if (provider.setBootstrap) return provider.setBootstrap(multiaddrs, call)
          throw new CarpinError('unsupported', `${name} has no bootstrap list`, {
            hint: 'Only a kubo provider has one.',
          })
        },
        options,
      ),
  }
}

/** Keeps the sets in the configuration in sync. Among the processes on one ledger, one takes each run. */
export function setsChores(context: Context<SetsSettings>, sync: SetsOperations['sync']): Chore[] {
  const { sets = {} } = context.options
  if (Object.keys(sets).length === 0) return []
  const { db, locks } = context.ledger

  async function due(): Promise<string[]> {
    const runs = await db.selectFrom('set_runs').selectAll().execute()
    const ended = new Map(runs.map(({ name, ended_at }) => [name, ended_at]))
    // A time in the future means that the clock was set back.
    const isDue = (name: string): boolean =>
      Math.abs(Date.now() - (ended.get(name) ?? 0)) >= parseDuration(sets[name]?.interval ?? defaultInterval)
    return Object.keys(sets)
      .filter(isDue)
      .sort((a, b) => (ended.get(a) ?? 0) - (ended.get(b) ?? 0))
  }

  async function syncAndTell(name: string, signal: AbortSignal): Promise<void> {
    const tell = (level: 'info' | 'warn' | 'error', message: string): void =>
      context.notify({ level, message: `Set ${name}: ${message}` })
    try {
      const { problems, steps, publications = [] } = await sync(name, { signal })
      const failures = steps.flatMap(({ cid, error }) => (error === undefined ? [] : `${cid}: ${error}`))
      const unpublished = publications.flatMap(({ publisher, error }) => (error ? `${publisher}: ${error}` : []))
      const faults = [...problems.map(({ message }) => message), ...failures, ...unpublished]
      for (const fault of faults.slice(0, maxNoticesPerRun)) tell('warn', fault)
      const [pinned, removed] = ['pinned', 'removed'].map(
        (wanted) => steps.filter(({ state }) => state === wanted).length,
      )
      if (pinned || removed) tell('info', `${pinned} pinned, ${removed} removed`)
    } catch (error) {
      signal.throwIfAborted()
      tell('error', toCarpinError(error).message)
    }
  }

  async function runIfDue(name: string, signal: AbortSignal): Promise<void> {
    if (!(await due()).includes(name)) return
    await syncAndTell(name, signal)
    await upsert(db, 'set_runs', { name }, { ended_at: Date.now() })
  }

  const chore: Chore = {
    kind: 'sets',
    concurrency: 4,
    due: async (limit) => (await due()).slice(0, limit),
    run: (name, stop) => locks.holding(`set-run:${name}`, (signal) => runIfDue(name, signal), { signal: stop }),
  }
  return [chore]
}
