import { readFileSync } from 'node:fs'
import { open } from 'node:fs/promises'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { seededBytes, temporaryFolder } from '../../../../test/support/files.js'
import { buildDag } from '../format/unixfs/write/build.ts'
import { Pace } from '../format/unixfs/write/pace.ts'
import { planDag } from '../format/unixfs/write/plan.ts'
import { resolveLayout } from '../format/unixfs/write/profiles.ts'
import { newFolder } from '../format/unixfs/write/tree.ts'
import { CarSink } from './car-sink.ts'

const layout = resolveLayout({ chunkSize: 50, width: 3 })
const file = (name, seed) => ({ kind: 'file', name, size: 700, source: seededBytes(700, seed) })
const twin = (name) => newFolder(name, [newFolder('inner', [file('a', 1), file('b', 2)]), file('c', 1)])

async function write(handle, sizeHint) {
  const pace = new Pace()
  const plan = await planDag(newFolder('', [twin('a'), twin('b'), file('c', 3), twin('d')]), layout, pace)
  const sink = new CarSink(handle, 36, sizeHint)
  return sink.finish(await buildDag(plan, { layout, pace, sink }))
}

async function bytesWith(sizeHint) {
  const path = join(temporaryFolder(), 'out.car')
  const handle = await open(path, 'w')
  await write(handle, sizeHint).finally(() => handle.close())
  return readFileSync(path)
}

it('writes the same CAR when its places are filled, or given up, after they reached the file', async () => {
  const inOneBuffer = await bytesWith(1_000_000)
  for (let sizeHint = 0; sizeHint < 400; sizeHint += 13) expect(await bytesWith(sizeHint)).toEqual(inOneBuffer)
})

it('fails when any write fails', async () => {
  const full = Object.assign(new Error('full'), { code: 'ENOSPC' })
  let writes = 0
  const handle = { write: async (_, __, length) => (++writes === 3 ? Promise.reject(full) : { bytesWritten: length }) }
  await expect(write(handle, 0)).rejects.toBe(full)
})
