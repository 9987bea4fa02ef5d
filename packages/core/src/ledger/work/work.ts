import { toCarpinError } from '../../util/errors.ts'
import type { HomeContext } from '../context.ts'
import type { Chore } from './chore.ts'
import { type ChoreBoard, lookIntervalMs } from './chores.ts'
import { type Dispatcher, localDispatcher, type Ticket } from './dispatcher.ts'

/** In an outage every chore fails at every look, and the log needs that only once in a while. */
const repeatNoticeMs = 30_000

interface Shift {
  board: ChoreBoard
  dispatcher: Dispatcher
  signal: AbortSignal
  report(error: unknown): undefined
}

/** Runs every chore until the signal aborts, and then until what was running has stopped. */
export async function work(
  context: HomeContext<{ databaseUrl?: string | undefined }>,
  chores: Chore[],
  board: ChoreBoard,
  signal: AbortSignal,
): Promise<void> {
  const { ledger, options, notify } = context
  let last = { message: '', at: 0 }
  const report = (error: unknown): undefined => {
    const message = `Background work failed, and will be tried again: ${toCarpinError(error).message}`
    if (signal.aborted || (message === last.message && performance.now() < last.at + repeatNoticeMs)) return
    last = { message, at: performance.now() }
    notify({ level: 'error', message })
  }

  const dispatcher = options.databaseUrl
    ? (await import('./boss.ts')).bossDispatcher(options.databaseUrl, ledger.locks)
    : localDispatcher
  await Promise.all(chores.map((chore) => runChore(chore, { board, dispatcher, signal, report })))
  await dispatcher.close()
}

async function runChore(chore: Chore, { board, dispatcher, signal, report }: Shift): Promise<void> {
  const running = new Map<string, Promise<void>>()
  /** Keys that just ran. One that is still due, as when another process has it, waits for a later look. */
  const resting = new Map<string, number>()

  const run = async ({ key, done }: Ticket): Promise<void> => {
    await chore.run(key, signal).catch(report)
    await done().catch(report)
    running.delete(key)
    resting.set(key, performance.now() + lookIntervalMs / 2)
    board.wake(chore.kind)
  }
  const look = async (): Promise<void> => {
    for (const [key, until] of resting) if (until <= performance.now()) resting.delete(key)
    const free = chore.concurrency - running.size
    if (free <= 0) return
    // More than can be run here, since some are running already, and other workers see the same first keys.
    const due = (await chore.due(chore.concurrency * 4)).filter((key) => !running.has(key) && !resting.has(key))
    if (due.length === 0) return
    const tickets = await dispatcher.take(chore, due, free)
    for (const ticket of tickets) {
      if (running.has(ticket.key)) await ticket.done()
      else running.set(ticket.key, run(ticket))
    }
    if (tickets.length < Math.min(free, due.length)) board.wake(chore.kind)
  }

  await chore.start?.().catch(report)
  while (!signal.aborted) {
    await look().catch(report)
    await board.idle(chore.kind, signal)
  }
  await Promise.all(running.values())
}
