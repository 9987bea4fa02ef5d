// A disk goes away and leaves an empty folder, and what is said of its content stays true.
import { mkdirSync, renameSync, rmSync } from 'node:fs'
import { expect, test } from 'vitest'
import { runCli } from '../support/cli.js'
import { collect, temporaryFolder, writeTree } from '../support/files.js'
import { listOf, openPinner } from '../support/pinner.js'

const content = Buffer.from('the only photo')
const retry = { attempts: 1 }

function newDisk() {
  const path = `${temporaryFolder()}/disk`
  mkdirSync(path)
  const unmount = () => {
    renameSync(path, `${path}.away`)
    mkdirSync(path)
  }
  const mount = () => {
    rmSync(path, { recursive: true })
    renameSync(`${path}.away`, path)
  }
  return { path, provider: { type: 'directory', path }, unmount, mount }
}

async function unpinnedWhileAway() {
  const [usb, home] = [newDisk(), temporaryFolder()]
  const open = () => openPinner({ home, providers: { usb: usb.provider }, retry })
  const first = await open()
  const { cid } = await first.pin(content)
  await first.evict(cid)
  usb.unmount()
  expect((await first.unpin(cid, { from: ['usb'] })).copies).toMatchObject([{ outcome: 'removing' }])
  await first.close()
  return { usb, cid, pinner: await open() }
}

test('a pin whose last copy cannot be fetched is failed until that copy has come into the store', async () => {
  const { usb, cid, pinner } = await unpinnedWhileAway()
  expect(await listOf(pinner.list())).toMatchObject([{ state: 'failed', stored: false }])
  usb.mount()
  expect((await pinner.unpin(cid, { from: ['usb'] })).copies).toMatchObject([{ outcome: 'removed' }])
  expect(await listOf(pinner.list())).toMatchObject([{ state: 'pinned', stored: true }])
  expect(await collect(pinner.get(cid))).toEqual(content)
})

test('that copy is not forgotten with its provider, and can be wanted again', async () => {
  const { usb, cid, pinner } = await unpinnedWhileAway()
  await expect(pinner.removeProvider('usb')).rejects.toThrow(`only copy of ${cid}`)
  usb.mount()
  await pinner.pinCid(cid, { to: ['usb'] })
  expect(await listOf(pinner.list())).toMatchObject([{ state: 'pinned', copies: [{ state: 'pinned' }] }])
})

test('a store that is away does not count as a copy, and a pin warns of it', async () => {
  const [disk, home, notices] = [newDisk(), temporaryFolder(), []]
  const options = { home, store: { url: disk.path }, providers: { nas: newDisk().provider } }
  const first = await openPinner({ ...options, onNotice: ({ message }) => notices.push(message) })
  const { cid } = await first.pin(content)
  await first.close()
  expect(notices).toEqual([])
  disk.unmount()
  const pinner = await openPinner({ ...options, onNotice: ({ message }) => notices.push(message) })
  await expect(pinner.removeProvider('nas')).rejects.toThrow(`only copy of ${cid}`)
  await pinner.pin(Buffer.from('another'))
  expect(notices).toEqual([expect.stringContaining('If its disk is not mounted')])
})

test('a dry run keeps a copy that stays under another name', async () => {
  const { provider } = newDisk()
  const pinner = await openPinner({ providers: { one: provider, two: provider } })
  const { cid } = await pinner.pin(content)
  const outcomes = async (options) => (await pinner.unpin(cid, options)).copies.map(({ outcome }) => outcome)
  expect(await outcomes({ dryRun: true })).toEqual(['removed', 'removed'])
  expect(await outcomes({ from: ['one'], dryRun: true })).toEqual(['kept'])
  expect(await outcomes({ from: ['one'] })).toEqual(['kept'])
})

test("a dry run warns of another home's copy", async () => {
  const { provider } = newDisk()
  await (await openPinner({ providers: { nas: provider } })).pin(content)
  const home = writeTree({ 'carpin.json': JSON.stringify({ providers: { nas: provider } }), photo: content })
  await runCli(['pin', 'photo'], { home, cwd: home })
  const { stderr } = await runCli(['unpin', 'photo', '--dry-run'], { home, cwd: home })
  expect(stderr).toContain('at nas was not made from this home')
})
