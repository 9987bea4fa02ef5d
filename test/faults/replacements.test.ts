// A pin that is replaced through /pins keeps its content until the new one is safe.
import { expect, test } from 'vitest'
import { clientOf, until } from '../service/support.js'
import { temporaryFolder } from '../support/files.js'
import { memoryProvider } from '../support/memory-provider.js'
import { openPinner } from '../support/pinner.js'
import { startServer } from '../support/server.js'

/** Replaces a pin by one of content that only the store has. No background work has run yet. */
async function replaced(providers, content, meta) {
  const [home, notices] = [temporaryFolder(), []]
  const open = (providers) => openPinner({ home, providers, onNotice: ({ message }) => notices.push(message) })
  const pinner = await open(providers)
  const old = await pinner.pin(Buffer.from('the old version'))
  const { cid } = await pinner.pin(Buffer.from(content), { to: [] })
  const client = clientOf((await startServer({ pinner, work: false })).url)
  const { requestid } = (await client.post(`/pins/${old.id}`, { cid, meta })).body
  /** Works until the old pin is let go or held, and gives whether it stays. */
  async function stays(worker = pinner) {
    void worker.work()
    await until(async () => expect(notices.length > 0 || (await worker.count({ ids: [old.id] })) === 0).toBe(true))
    return (await worker.count({ ids: [old.id] })) === 1
  }
  return { pinner, open, client, old, requestid, notices, stays }
}

test('an empty replacement is held, until it is replaced in turn by one that insists', async () => {
  const a = memoryProvider()
  const { client, old, requestid, notices, stays } = await replaced({ a }, '')
  expect([await stays(), a.pins.has(old.cid)]).toEqual([true, true])
  expect(notices).toEqual([expect.stringContaining('the new version is empty')])
  const { cid } = (await client.read(`/pins/${requestid}`)).pin
  await client.post(`/pins/${requestid}`, { cid, meta: { 'carpin-force': 'true' } })
  await until(() => expect([...a.pins.keys()]).toEqual([cid]))
})

test.each([
  [undefined, true],
  [{ 'carpin-force': 'false' }, true],
  [{ 'carpin-force': 'true' }, false],
])('with the meta %j, whether a replacement that cannot be read back is held: %s', async (meta, isHeld) => {
  const a = memoryProvider()
  const { stays } = await replaced({ a }, 'the new version', meta)
  a.after.put.push(({ root }) => void a.pins.get(String(root)).car.fill(0))
  expect(await stays()).toBe(isHeld)
})

test('even one that insists is held while its copy is in doubt', async () => {
  const a = { type: 'directory', path: temporaryFolder() }
  const { pinner, open, requestid, notices, stays } = await replaced({ a }, 'new', { 'carpin-force': 'true' })
  expect(await pinner.retry(requestid)).toMatchObject({ state: 'pinned' })
  expect(await stays(await open({}))).toBe(true)
  expect(notices).toEqual([expect.stringContaining('not confirmed')])
})
