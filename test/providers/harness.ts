import { setTimeout as sleep } from 'node:timers/promises'
import { expect } from 'vitest'
import { retry } from '../../packages/core/src/net/retry.ts'
import { createProvider } from '../../packages/core/src/providers/adapters/registry.ts'

export { listOf as gather } from '../support/pinner.js'

/**
 * A call as the reconciler makes it. It counts the turns that it was asked for. As in the ledger, checkpoints are saved
 * one after another, take time, and are refused once the call is aborted. `saved` has them all, and `saving` counts
 * those under way.
 */
export function newCall(overrides = {}) {
  let lastSave = Promise.resolve()
  async function saveAfter(earlier, checkpoint) {
    await earlier.catch(() => {})
    await sleep(2)
    call.signal.throwIfAborted()
    expect(checkpoint).toBeTypeOf('string')
    call.saved.push(checkpoint)
    call.checkpoint = checkpoint
  }
  const call = {
    signal: new AbortController().signal,
    origins: [],
    paced: 0,
    checkpoint: undefined,
    saved: [],
    saving: 0,
    pace: async () => void call.paced++,
    retry: (step) => retry(step, { policy: { attempts: 6, minDelayMs: 1, maxDelayMs: 50 } }),
    saveCheckpoint(checkpoint) {
      call.saving++
      lastSave = saveAfter(lastSave, checkpoint).finally(() => call.saving--)
      return lastSave
    },
    ...overrides,
  }
  return call
}

export const providerFor = ({ config }, overrides = {}) => createProvider('remote', { ...config, ...overrides })

export const eventually = (read) => expect.poll(read, { timeout: 120_000, interval: 20 })

export const untilPinned = (provider, cid) =>
  eventually(async () => (await provider.status(cid, newCall()))?.state).toBe('pinned')

/** The error that a promise rejects with. */
export const failureOf = (promise) =>
  promise.then(
    (value) => expect.unreachable(`it gave ${JSON.stringify(value)}`),
    (error) => error,
  )

/** The DAG as the node holds it on its own disk. */
export async function exported(kubo, cid) {
  return Buffer.from(await (await kubo.rpc('dag/export', { arg: cid, offline: true })).arrayBuffer())
}
