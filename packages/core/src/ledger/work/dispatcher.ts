import type { Chore } from './chore.ts'

/** A due key that this process has taken. */
export interface Ticket {
  key: string
  done(): Promise<void>
}

/** Decides which of the due keys this process takes. */
export interface Dispatcher {
  take(chore: Chore, due: string[], count: number): Promise<Ticket[]>
  close(): Promise<void>
}

/** With one machine there is nothing to share out. */
export const localDispatcher: Dispatcher = {
  take: async (_, due, count) => due.slice(0, count).map((key) => ({ key, done: async () => {} })),
  close: async () => {},
}
