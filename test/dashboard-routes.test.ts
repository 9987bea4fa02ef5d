// The dashboard's queries, which the browser's tests run only on SQLite.
import { CarpinError } from '@carpin/core'
import { expect, test } from 'vitest'
import { describeOnEachLedger } from './support/ledgers.js'
import { memoryProvider } from './support/memory-provider.js'
import { patience, startServer } from './support/server.js'

describeOnEachLedger("the dashboard's routes", (newHome) => {
  test('search, add up, and follow an audit', async () => {
    const a = memoryProvider()
    const { pinner, fetch } = await startServer({ pinner: { ...(await newHome()), providers: { a } } })
    const read = async (path, init) => (await fetch(`/dashboard/${path}`, init)).json()
    expect(await read('size')).toEqual({ bytes: 0 })
    const kept = await pinner.pin(Buffer.from('kept'), { name: 'résumé'.normalize('NFD') })
    const gone = await pinner.pin(Buffer.from('gone'))
    a.before.remove.push(() => Promise.reject(new CarpinError('forbidden', 'no')))
    await pinner.unpin({ id: gone.id })

    for (const search of ['RÉSUM', kept.cid.slice(0, 15)]) {
      expect((await read(`pins?${new URLSearchParams({ search })}`)).pins).toMatchObject([{ id: kept.id }])
    }
    await expect.poll(() => read('size'), patience).toEqual({ bytes: kept.size })
    await read('audit', { method: 'POST' })
    await expect.poll(async () => (await read('health')).run.state, patience).toBe('done')
    const time = expect.stringMatching(/^\d{4}-/)
    expect(await read('health')).toMatchObject({
      run: { roots: { done: 1, total: 1 } },
      providers: [
        {
          state: 'failing',
          proved: { copies: 1, oldest: time, newest: time },
          backlog: [{ state: 'removing', copies: 1, troubled: 1, since: time }],
        },
      ],
    })
  })
})
