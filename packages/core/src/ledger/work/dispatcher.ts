import type { Chore } from './chore.ts'

export interface Job {
  key: string
  done(): Promise<void>
}

/** Decides which of the due keys this process takes. */
export interface Dispatcher {
  take(chore: Chore, due: string[], count: number): Promise<Job[]>
  close(): Promise<void>
}

/** With one machine there is nothing to share out. */
export const localDispatcher: Dispatcher = {
  take: async (_, due, count) => due.slice(0, count).map((key) => ({ key, done: async () => {} })),
  close: async () => {},
}
