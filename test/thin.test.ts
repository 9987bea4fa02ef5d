import { join } from 'node:path'
import { restore } from '@carpin/core'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { loadBackup } from '../packages/core/src/features/backup/backup.ts'
import { moveToFleet } from '../packages/core/src/features/fleet/move.ts'
import { runCli } from './support/cli.js'
import { collect, repository, seededBytes, temporaryFolder, writeTree } from './support/files.js'
import { initKubo, kuboBin } from './support/kubo.js'
import { memoryProvider } from './support/memory-provider.js'
import { listOf, openPinner } from './support/pinner.js'
import { describeOnEachStore, storeFilesAt } from './support/stores.js'

const fileSize = 20_000
const fileCount = 12
const pathOf = (n) => `${n % 3}/${n}.bin`
const edit = (folder, n, seed) => writeTree({ [pathOf(n)]: seededBytes(fileSize, `${n} ${seed}`) }, folder)
function newFolder() {
  const folder = temporaryFolder()
  for (let n = 0; n < fileCount; n++) edit(folder, n, 0)
  return folder
}

/** As text, which is compared far faster than bytes. */
const carOf = async (pinner, { cid }) => (await collect(pinner.getCar(cid, { offline: true }))).toString('latin1')

describeOnEachStore('Versions that share files', (newPlace) => {
  /** Each version changes one more file, and goes to the providers that are given for it. */
  async function pinVersions(...targets) {
    const options = { ...(await newPlace()), providers: { far: memoryProvider() } }

    const pinner = await openPinner(options)
    const folder = newFolder()
    const pins = []
    for (const [n, to] of targets.entries()) {
      if (n > 0) edit(folder, n, 1)
      pins.push(await pinner.pin(folder, { name: 'site', to }))
    }
    return { pinner, pins, options, folder, files: await storeFilesAt(options) }
  }

  test('gc frees only what no version uses, as its dry run says, and tells what lingers', async () => {
    const { pinner, pins, files } = await pinVersions([], [], [])
    const car = await carOf(pinner, pins[2])
    const before = await files.bytes()
    expect(before).toBeLessThan(car.length + 3 * fileSize)
    for (const { id } of pins.slice(0, 2)) await pinner.unpin({ id })
    const { freed, lingering, usage } = await pinner.gc({ dryRun: true })
    expect(await pinner.gc()).toMatchObject({ freed, lingering, unknown: 0, usage: { cars: 1, bytes: usage.bytes } })
    expect([freed, usage.bytes]).toEqual([before - (await files.bytes()), await files.bytes()])
    expect(Math.floor(lingering / fileSize)).toBe(2)
    expect(await carOf(pinner, pins[2])).toEqual(car)

    await pinner.unpin({ id: pins[2].id })
    expect(await pinner.gc()).toMatchObject({ freed: usage.bytes, lingering: 0 })
    expect(await files.names()).toEqual([])
  })

  test('a fetched version is thin too', async () => {
    const { pinner, pins, files } = await pinVersions([], ['far'])
    expect(await pinner.evict(pins[1].cid)).toMatchObject({ evicted: true })
    expect(await files.names()).toHaveLength(3)
    await pinner.pinCid(pins[1].cid, { name: 'again', to: [] })
    expect((await files.names()).filter((name) => name.startsWith(`thin-${pins[1].cid}`))).toHaveLength(2)
  })

  test.for([
    ['a rotten block', (files, name) => files.rot(name, 10_000)],
    ['a lost file', (files, name) => files.remove(name)],
  ])('an audit of one borrower mends all who share %s, from the one that has a copy', async ([kind, harm]) => {
    const { pinner, pins, options, files } = await pinVersions(['far'], [], [], [])
    const cars = await Promise.all(pins.map((pin) => carOf(pinner, pin)))
    await pinner.close()
    await harm(files, `${pins[0].cid}.car`)

    const notices = []
    const auditor = await openPinner({ ...options, onNotice: ({ message }) => notices.push(message) })
    const audited = { cids: [pins[2].cid], full: true }
    expect(await auditor.audit(audited), kind).toMatchObject({ verdicts: { lost: 1 } })
    expect((await listOf(auditor.list())).map(({ stored }) => stored)).toEqual([false, false, false, false])
    expect(await auditor.audit({ ...audited, repair: true })).toMatchObject({ repaired: 1, short: 0 })
    expect(await listOf(auditor.list())).toMatchObject(pins.map(() => ({ stored: true, state: 'pinned' })))
    expect(await Promise.all(pins.map((pin) => carOf(auditor, pin)))).toEqual(cars)
    expect(notices.filter((message) => message.startsWith('Repaired'))).toHaveLength(3)
    expect(notices.length).toBeLessThan(fileCount * 2)
  })

  test.for([
    ['is pinned', 0],
    ['has been unpinned', 1],
  ])('versions still share after a repair of their lender, which %s', async ([, unpinned]) => {
    const { pinner, pins, options, files } = await pinVersions(...Array(5).fill(['far']))
    if (unpinned) await pinner.unpin({ id: pins[0].id }).then(() => pinner.gc())
    await pinner.close()
    const before = await files.bytes()
    await files.rot(`${pins[0].cid}.car`, 10_000)
    const auditor = await openPinner(options)
    await auditor.audit({ full: true, repair: true })
    expect(await auditor.audit({ full: true })).toMatchObject({ roots: 5 - unpinned, short: 0 })
    expect(await files.bytes()).toBeLessThan(1.5 * before)
  })

  test.for([
    ['rebuild', (pinner) => pinner.rebuild()],
    ['repair', (pinner) => pinner.audit({ repair: true })],
  ])(
    'pins that were recovered while a lender was missing are settled by a %s, once it is back',
    async ([kind, mend]) => {
      const { pinner, pins, options, files } = await pinVersions([], [])
      await pinner.close()
      const lender = `${pins[0].cid}.car`
      const bytes = await files.read(lender)
      await files.remove(lender)
      const fresh = await openPinner({ ...options, home: temporaryFolder(), databaseUrl: undefined })
      expect((await fresh.rebuild()).problems).toContain(
        `${pins[1].cid} is not whole in the store, and no provider lists it`,
      )
      await files.write(lender, bytes)
      if (kind === 'repair') await fresh.pin(newFolder(), { to: [] })
      await mend(fresh)
      for (const { cid } of pins) {
        expect(await listOf(fresh.list({ cids: [cid], name: '' }))).toMatchObject([{ state: 'pinned' }])
      }
    },
  )

  test('a repair finds the part of a version whose map and ledger are both lost', async () => {
    const { pinner, pins, options, files } = await pinVersions([], [], [])
    const car = await carOf(pinner, pins[2])
    await pinner.close()
    await files.remove((await files.names()).find((name) => name.includes(pins[2].cid) && name.endsWith('.map')))
    const fresh = await openPinner({ ...options, home: temporaryFolder(), databaseUrl: undefined })
    expect((await fresh.rebuild()).problems).toHaveLength(1)
    expect(await fresh.audit({ repair: true })).toMatchObject({ roots: 3, short: 0 })
    expect(await carOf(fresh, pins[2])).toEqual(car)
  })

  test('rot in a leftover lender stops a move to a fleet only where a version borrows it', async ({ skip }) => {
    const fleet = await newPlace()
    if (!fleet.databaseUrl) skip()
    const home = temporaryFolder()
    const [pinner, folder] = [await openPinner({ home }), newFolder()]
    const pins = []
    for (const seed of [0, 1]) pins.push(await pinner.pin(edit(folder, 0, seed)))
    const car = await carOf(pinner, pins[1])
    await pinner.unpin({ id: pins[0].id }).then(() => pinner.gc())
    await pinner.close()
    const [files, lender] = [await storeFilesAt({ home }), `${pins[0].cid}.car`]
    const [unused, borrowed] = [10_000, 100_000]
    for (const at of [unused, borrowed]) await files.rot(lender, at)
    await expect(moveToFleet({ ...fleet, home })).rejects.toThrow(/damaged, such as thin-.*\.map/)

    await files.rot(lender, borrowed)
    expect(await moveToFleet({ ...fleet, home })).toMatchObject({ pins: 1 })
    expect(await carOf(await openPinner(fleet), pins[1])).toEqual(car)
  })

  test('a ledger from before a version keeps its lender, and then finds it', async () => {
    const { pinner, pins, options, folder, files } = await pinVersions(['far'])
    const backup = join(temporaryFolder(), 'backup')
    await pinner.backup(backup)
    const later = await pinner.pin(edit(folder, 1, 1), { to: [] })
    const car = await carOf(pinner, later)
    await pinner.close()

    // As if the restore had been killed before it looked at the store.
    await loadBackup(options, backup, { force: true })
    const restored = await openPinner(options)
    await restored.unpin({ id: pins[0].id })
    expect(await restored.gc()).toMatchObject({ unknown: 2 })
    expect(await files.names()).toContain(`${pins[0].cid}.car`)
    await restored.close()
    expect(await restore(backup, { ...options, gateways: [], force: true })).toMatchObject({ recovered: 1 })
    expect(await carOf(await openPinner(options), later)).toEqual(car)
  })
})

describeOnEachStore('Two processes', (newPlace) => {
  test('one that collects without pause takes no lender from the versions that the other pins', async () => {
    const place = await newPlace()
    const [user, collector] = [await openPinner(place), await openPinner(place)]
    let [isOver, lingered] = [false, false]
    async function collectGarbage() {
      while (!isOver) lingered = (await collector.gc()).lingering > 0 || lingered
    }
    // Each version is unpinned as the next is added, and old ones come back while their files are still lent.
    async function pinVersions() {
      const folder = newFolder()
      let last = await user.pin(folder)
      for (let round = 0; round < 8 || !lingered; round++) {
        edit(folder, round % 2, (round >> 1) % 2 ? 0 : 1)
        const [pin] = await Promise.all([user.pin(folder), user.unpin({ id: last.id })])
        expect(await collector.audit({ cids: [pin.cid], full: true })).toMatchObject({ verdicts: { held: 1, lost: 0 } })
        last = pin
      }
    }
    await Promise.all([collectGarbage(), pinVersions().finally(() => (isOver = true))])
  })
})

describeOnEachStore('Any run of edits, pins, unpins, evictions, collections and kills', (newPlace) => {
  const file = fc.nat(fileCount - 1)
  // Few contents for each file, so that old blocks and whole old versions come back.
  const edits = fc.array(fc.tuple(file, fc.nat(2)), { minLength: 1, maxLength: 3 })
  const start = [0, 1, 2].map((n) => ({ kind: 'pin', edits: [[n, 1]], copied: n > 0 }))
  const action = fc.oneof(
    { weight: 5, arbitrary: fc.record({ kind: fc.constant('pin'), edits, copied: fc.boolean() }) },
    { weight: 2, arbitrary: fc.record({ kind: fc.constant('unpin'), which: fc.nat(9) }) },
    { weight: 2, arbitrary: fc.record({ kind: fc.constant('evict'), which: fc.nat(9) }) },
    { weight: 1, arbitrary: fc.record({ kind: fc.constant('gc') }) },
    { weight: 2, arbitrary: fc.record({ kind: fc.constant('killed pin'), edits, at: fc.nat(5) }) },
    { weight: 2, arbitrary: fc.record({ kind: fc.constant('killed gc'), which: fc.nat(9), at: fc.nat(3) }) },
  )

  test.skipIf(!kuboBin)('leaves each wanted version exporting the bytes of ipfs dag export', async () => {
    const kubo = await initKubo({ profiles: ['unixfs-v1-2025'] })
    const seen = { kills: 0, thin: 0, lingering: 0, evictions: 0 }

    async function run(actions) {
      const { home, ...place } = await newPlace()
      const settings = { ...place, providers: { cold: { type: 'directory', path: temporaryFolder() } } }
      writeTree({ 'carpin.json': JSON.stringify(settings) }, home)
      const [pinner, folder] = [await openPinner({ home, ...settings }), newFolder()]
      const files = await storeFilesAt({ home, ...place })
      const wanted = new Map()
      const pick = (which) => [...wanted.keys()][which % wanted.size]
      async function want(cid) {
        if (wanted.has(cid)) return
        expect(await kubo.run('add', '-r', '-Q', folder)).toBe(cid)
        wanted.set(cid, await kubo.runForBytes('dag', 'export', cid))
      }
      async function expectWantedWhole() {
        for (const { cid, stored } of await listOf(pinner.list())) {
          // A provider must not make up for what the store claims to have.
          const car = await collect(pinner.getCar(cid, { offline: stored }))
          expect(car.equals(wanted.get(cid)), cid).toBe(true)
        }
      }
      async function killedAt(at, ...args) {
        const preload = `--require ${JSON.stringify(join(repository, 'test', 'support', 'kill-at.cjs'))}`
        const { code, signal, stdout, stderr } = await runCli(args, {
          home,
          env: { KILL_AT: at, KILL_IN: place.store.url, NODE_OPTIONS: preload },
        })
        if (signal) seen.kills++
        else expect(code, stderr).toBe(0)
        return signal ? undefined : stdout.trim()
      }

      for (const { kind, edits = [], copied, which, at } of [...start, ...actions]) {
        for (const [n, seed] of edits) edit(folder, n, seed)
        const cid = pick(which)
        if (kind === 'pin') await want((await pinner.pin(folder, { name: 'site', to: copied ? ['cold'] : [] })).cid)
        if (kind === 'evict' && cid && (await pinner.evict(cid)).evicted) seen.evictions++
        if ((kind === 'unpin' || kind === 'killed gc') && wanted.delete(cid)) await pinner.unpin(cid)
        if (kind === 'gc') await pinner.gc()
        if (kind === 'killed gc') await killedAt(at, 'gc', '--all')
        const pinned = kind === 'killed pin' && (await killedAt(at, 'pin', folder, '--name', 'site'))
        if (pinned) await want(pinned)

        if ((await files.names()).some((name) => name.endsWith('.map'))) seen.thin++
        await expectWantedWhole()
      }
      expect(new Set((await listOf(pinner.list())).map(({ cid }) => cid))).toEqual(new Set(wanted.keys()))
      expect(await pinner.audit({ full: true })).toMatchObject({ short: 0 })
      await pinner.gc()
      for (const cid of wanted.keys()) {
        await pinner.unpin(cid)
        const { lingering, usage } = await pinner.gc()
        if (lingering > 0) seen.lingering++
        expect(usage.bytes).toBe(await files.bytes())
        await expectWantedWhole()
      }
      expect(await files.names()).toEqual([])
      await pinner.close()
    }

    const numRuns = Number(process.env.THIN_RUNS ?? ((await newPlace()).databaseUrl ? 1 : 2))
    await fc.assert(fc.asyncProperty(fc.array(action, { minLength: 14, maxLength: 18 }), run), {
      seed: 17,
      numRuns,
      endOnFailure: true,
      unbiased: true,
    })
    for (const [what, count] of Object.entries(seen)) expect(count, what).toBeGreaterThan(0)
  })
})
