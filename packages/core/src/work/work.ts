import type { Context } from '../context.ts'
import { type ChoreBoard, runChores } from './chores.ts'

export async function work(context: Context, board: ChoreBoard, signal: AbortSignal): Promise<void> {
  // A restart is how a new token arrives, so copies that stopped on the old one get one more try.
  await context.ledger.db
    .updateTable('copies')
    .set({ due_at: Date.now() })
    .where('state', 'in', ['failed', 'accepted', 'removing'])
    .where('error_code', 'in', ['unauthorized', 'invalid_config'])
    .where('due_at', 'is', null)
    .execute()
  await runChores(board, signal, context.notify)
}
