import { expect } from 'vitest'
import { retry } from '../../packages/core/src/net/retry.ts'
import { createProvider } from '../../packages/core/src/providers/adapters/registry.ts'

export { listOf as gather } from '../support/pinner.js'

/** A call as the reconciler makes it. It keeps the last checkpoint, and counts the turns that it was asked for. */
export function newCall(overrides = {}) {
  const call = {
    signal: new AbortController().signal,
    origins: [],
    paced: 0,
    checkpoint: undefined,
    pace: async () => void call.paced++,
    retry: (step) => retry(step, { policy: { attempts: 6, minDelayMs: 1, maxDelayMs: 50 } }),
    saveCheckpoint: async (checkpoint) => void Object.assign(call, { checkpoint }),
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
