// When sync lets go of a pin, and when it must not.
import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { CarpinError } from '@carpin/core'
import { describe, expect, it } from 'vitest'
import { temporaryFolder, writeTree } from '../support/files.js'
import { describeOnEachLedger } from '../support/ledgers.js'
import { memoryProvider } from '../support/memory-provider.js'
import { listOf, openPinner } from '../support/pinner.js'

const refuse = () => {
  throw new CarpinError('forbidden', 'refused')
}

/** Files named 1 to 4, and `sync(text)`, which writes pins.yaml first. `held` names the files that a provider has. */
async function setUp(options = {}) {
  const providers = { a: memoryProvider(), b: memoryProvider() }
  const pinner = await openPinner({ providers, ...options })
  const cwd = writeTree({ f1: 'file 1', f2: 'file 2', f3: 'file 3', f4: 'file 4' })
  const sync = (text, more) => {
    writeTree({ 'pins.yaml': text }, cwd)
    return pinner.sync('pins.yaml', { cwd, prune: true, ...more })
  }
  const held = (name = 'a') =>
    [...providers[name].pins.values()]
      .map(({ car }) => car.toString('latin1').at(-1))
      .sort()
      .join('')
  return { pinner, cwd, sync, held, ...providers }
}

describeOnEachLedger('versions of a name', (newHome) => {
  it('keeps the last N, counting a version that came back as new', async () => {
    const { sync, held } = await setUp(await newHome())
    const history = []
    for (const version of [1, 2, 1, 3, 3, 4]) {
      await sync(`keep: 2\npins: { site: f${version} }`)
      history.push(held())
    }
    expect(history).toEqual(['1', '12', '12', '13', '13', '34'])
  })
})

describe('pruning', () => {
  it('does not let an empty version take the place of an older one', async () => {
    const { pinner, cwd, sync } = await setUp()
    writeTree({ f0: '' }, cwd)
    const counts = []
    for (const version of [1, 0, 2, 3]) {
      await sync(`keep: 2\npins: { site: f${version} }`)
      counts.push((await listOf(pinner.list())).length)
    }
    expect(counts).toEqual([1, 2, 3, 2])
  })

  it('calls no provider on a second run', async () => {
    const { sync, a } = await setUp()
    await sync('pins: { x: f1, y: f2 }')
    a.calls.length = 0
    expect(await sync('pins: { x: f1, y: f2 }')).toMatchObject({ steps: [], unchanged: 2, ok: true })
    expect(a.calls).toEqual([])
  })

  it('unpins only when asked to', async () => {
    const { sync, held } = await setUp()
    await sync('pins: { x: f1, y: f2 }')
    expect(await sync('pins: { x: f1 }', { prune: false })).toMatchObject({
      ok: true,
      steps: [{ action: 'hold', name: 'y' }],
    })
    await sync('pins: { x: f1 }', { dryRun: true })
    expect(held()).toBe('12')
    await sync('pins: { x: f1 }')
    expect(held()).toBe('1')
  })

  it('leaves what the user or another set wants, and what was there before', async () => {
    const { pinner, cwd, sync, held, a } = await setUp()
    await (await openPinner({ providers: { a } })).pin(join(cwd, 'f4'))
    await sync('pins: { w: f1, x: f2, y: f3, z: f4 }')
    await pinner.pin(join(cwd, 'f2'))
    await pinner.sync('pins.yaml', {
      cwd: writeTree({ 'pins.yaml': `pins: { y: '${join(cwd, 'f3')}' }` }),
      prune: true,
    })
    expect((await sync('pins: { w: f1 }')).steps.map(({ state }) => state)).toEqual(['removed', 'removed', 'removed'])
    expect([held('a'), held('b')]).toEqual(['1234', '123'])
  })

  it.each([
    ['is empty', 'pins:\n', /names nothing to pin/],
    ['names a path that is gone', 'pins: { x: f1, y: gone }', /pins.yaml:1: y: "gone" is not a CID/],
    [
      'names a name that does not resolve',
      'pins: { y: ipns://k51qzi5uqu5dkbeix810pqxheq3searhvgtiup86fjfqp3y4o530tv8pjcyr87 }',
      /Cannot resolve/,
    ],
  ])('unpins nothing when the set %s', async (_, text, message) => {
    const { sync, held } = await setUp()
    await sync('pins: { x: f1, y: f2, z: f3 }')
    expect(await sync(text)).toMatchObject({ ok: false, problems: [{ message: expect.stringMatching(message) }] })
    expect(held()).toBe('123')
  })

  it('rejects a set that is malformed or gone, by line and key', async () => {
    const { pinner, cwd, sync, held } = await setUp()
    await sync('pins: { x: f1 }')
    await expect(sync('')).rejects.toThrow('pins is missing')
    await expect(sync('pins:\n  x: f1\n  x: f2')).rejects.toThrow('pins.yaml:3:3: this key appears twice')
    await expect(sync('pins:\n  x:\n    source: f2\n    copys: 1')).rejects.toThrow(
      'pins.yaml:4: pins.x.copys is not a known key',
    )
    await expect(sync('providers: [c]\npins: { x: f2 }')).rejects.toThrow(/\bc\b/)
    rmSync(join(cwd, 'pins.yaml'))
    await expect(pinner.sync('pins.yaml', { cwd, prune: true })).rejects.toMatchObject({ code: 'not_found' })
    expect(held()).toBe('1')
  })

  it('unpins nothing when more than maxDelete would go', async () => {
    const { sync, held } = await setUp()
    await sync('pins: { x: f1, y: f2, z: f3 }')
    expect(await sync('pins: { x: f1, w: f4 }', { maxDelete: 1 })).toMatchObject({ ok: false })
    expect(held()).toBe('1234')
    expect(await sync('pins: { x: f1, w: f4 }', { maxDelete: 2 })).toMatchObject({ ok: true })
    expect(held()).toBe('14')
  })

  it('keeps the old version until the new one is pinned everywhere', async () => {
    const { sync, held, b } = await setUp()
    await sync('pins: { site: f1 }')
    b.before.put.push(refuse)
    expect(await sync('pins: { site: f2 }')).toMatchObject({
      ok: false,
      steps: [{ error: expect.stringContaining('b: refused') }, { action: 'hold' }],
    })
    expect([held('a'), held('b')]).toEqual(['12', '1'])
    expect(await sync('pins: { site: f2 }')).toMatchObject({
      ok: true,
      steps: [{ action: 'retry' }, { state: 'removed' }],
    })
    expect([held('a'), held('b')]).toEqual(['2', '2'])
  })

  it('finishes a removal that failed', async () => {
    const { sync, held, b } = await setUp()
    await sync('pins: { x: f1, y: f2 }')
    b.before.remove.push(refuse)
    expect(await sync('pins: { x: f1 }')).toMatchObject({ ok: false, steps: [{ state: 'removing' }] })
    expect(await sync('pins: { x: f1 }')).toMatchObject({ ok: true, steps: [{ state: 'removed' }] })
    expect(held('b')).toBe('1')
    expect((await sync('pins: { x: f1 }')).steps).toEqual([])
  })

  it.each(['', 'copies: 1\n'])(
    'moves to another provider, and leaves the old one only when pruning (%j)',
    async (copies) => {
      const { sync, held } = await setUp()
      const at = (provider) => `${copies}providers: [${provider}]\npins: { x: f1 }`
      await sync(at('a'))
      expect((await sync(at('b'), { prune: false })).steps).toMatchObject([
        { action: 'update', state: 'pinned' },
        { action: 'hold' },
      ])
      expect([held('a'), held('b')]).toEqual(['1', '1'])
      expect((await sync(at('b'))).steps).toMatchObject([{ action: 'remove', reason: 'from a', state: 'removed' }])
      expect([held('a'), held('b')]).toEqual(['', '1'])
      expect((await sync(at('b'))).steps).toEqual([])
    },
  )

  it('renames a pin without sending or removing anything', async () => {
    const { pinner, sync, a } = await setUp()
    await sync('pins: { old: f1 }')
    await sync('pins: { new: f1 }')
    expect([a.count('put'), a.count('remove')]).toEqual([1, 0])
    expect(await listOf(pinner.list())).toMatchObject([{ name: 'new', state: 'pinned' }])
  })

  it('checks a lock file without the providers that the set names', async () => {
    const { cwd, sync } = await setUp()
    await sync('providers: [a]\npins: { x: f1 }')
    expect(await (await openPinner()).sync('pins.yaml', { cwd, check: true })).toMatchObject({ ok: true })
  })

  it('pins locally when there is no provider', async () => {
    const { sync } = await setUp({ providers: {}, home: temporaryFolder() })
    expect(await sync('pins: { x: f1 }')).toMatchObject({ ok: true, steps: [{ state: 'pinned' }] })
    expect((await sync('pins: { x: f1 }')).steps).toEqual([])
  })
})
