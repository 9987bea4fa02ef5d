import { setTimeout as sleep } from 'node:timers/promises'
import { toCarpinError } from '@carpin/core/internal'
import type { ServerContext } from './context/context.ts'

/** Runs the pinner's background work, so that unfinished copies resume. The result stops it. */
export function workInBackground({ pinner, settings, log }: ServerContext): () => Promise<void> {
  const stop = new AbortController()
  const { signal } = stop

  async function work(): Promise<void> {
    while (!signal.aborted) {
      try {
        return await pinner.work({ signal })
      } catch (cause) {
        const error = toCarpinError(cause)
        if (error.code === 'aborted') return
        log('error', `Background work failed, and will start again: ${error.message}`)
        await sleep(5000, undefined, { signal }).catch(() => {})
      }
    }
  }

  const working = settings.work ? work() : undefined
  return async () => {
    stop.abort()
    await working
  }
}
