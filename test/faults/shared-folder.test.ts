import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { createProvider } from '../../packages/core/src/providers/adapters/registry.ts'
import { blockOf, carOf } from '../support/dags.js'
import { seededBytes, temporaryFolder } from '../support/files.js'
import { gate } from '../support/pinner.js'

test('two homes that write one root to a folder each leave it whole, or fail', async () => {
  const shelf = { type: 'directory', path: temporaryFolder() }
  const block = blockOf(seededBytes(1000))
  const bytes = carOf([block.cid], [block])
  /** An upload that pauses before its first byte. */
  async function begin() {
    const [paused, resume, stop] = [gate(), gate(), new AbortController()]
    async function* read() {
      paused.open()
      await resume
      yield bytes
    }
    const provider = await createProvider('shelf', shelf, { home: temporaryFolder() })
    const call = { signal: stop.signal, pace: async () => {}, retry: (step) => step(), saveCheckpoint: async () => {} }
    const done = provider.put({ root: block.cid, size: bytes.length, blocks: 1, read }, call).catch((error) => error)
    await paused
    const finish = () => {
      resume.open()
      return done
    }
    return { stop, finish }
  }
  const [steady, stopped] = [await begin(), await begin()]
  stopped.stop.abort()
  await stopped.finish()
  const again = await begin()
  expect(await steady.finish()).toMatchObject({ state: 'pinned' })
  expect(readFileSync(join(shelf.path, `${block.cid}.car`))).toEqual(bytes)
  expect(await again.finish()).toMatchObject({ state: 'pinned' })
})
