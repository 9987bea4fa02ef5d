import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest'
import { cliPath, deadGateway, runCli } from './support/cli.js'
import { sharedPath, temporaryFolder, writeTree } from './support/files.js'
import { kuboBin, startKubo } from './support/kubo.js'
import { openPinner } from './support/pinner.js'
import { dagOf } from './support/stores.js'

const fixtures = sharedPath('fixtures')
const broken = 'file-3k-and-3-blocks-missing-block.car'
/** All but the file that names the store's ledger. */
const filesIn = (home) =>
  readdirSync(join(home, 'store'), { recursive: true }).filter(
    (path) => path !== 'owner' && statSync(join(home, 'store', path), { throwIfNoEntry: false })?.isFile(),
  )

describe.skipIf(!kuboBin)('beside Kubo', () => {
  let kubo
  beforeAll(async () => {
    kubo = await startKubo()
  })
  afterAll(() => kubo.stop())

  const whole = fixtures ? readdirSync(fixtures).filter((name) => name.endsWith('.car') && name !== broken) : []
  test.skipIf(!fixtures).each(whole)('%s is stored as Kubo exports it', async (name) => {
    const body = new FormData()
    body.set('file', new Blob([readFileSync(join(fixtures, name))]))
    await (await kubo.rpc('dag/import', {}, { body })).text()
    const pinner = await openPinner()
    const [{ cid }] = await pinner.pinCar(join(fixtures, name))
    const exported = Buffer.from(await (await kubo.rpc('dag/export', { arg: cid })).arrayBuffer())
    expect(readFileSync(join(pinner.home, 'store', filesIn(pinner.home)[0])).equals(exported)).toBe(true)
  })

  test('carpin gc evicts what Kubo holds, says why the rest stays, and reads come back from Kubo', async () => {
    const home = temporaryFolder()
    const providers = { node: { type: 'kubo', url: kubo.url, gateway: kubo.gateway } }
    writeFileSync(join(home, 'carpin.json'), JSON.stringify({ providers }))
    const pinner = await openPinner({ home, providers })
    const sent = await pinner.pin(writeTree({ 'a.txt': 'held by Kubo' }))
    await pinner.pin(Buffer.from('local only'), { to: [] })
    await pinner.close()

    const dry = await runCli(['gc', '--all', '--dry-run', '--json'], { home })
    expect(JSON.parse(dry.stdout)).toMatchObject({ dryRun: true, removed: [{ cid: sent.cid, reason: 'evicted' }] })
    const run = await runCli(['gc'], { home, env: { CARPIN_STORE_LIMIT: '10' } })
    expect(run.stdout).toMatch(new RegExp(`^${sent.cid} .* a provider holds it\nFreed \\d+ B. The store holds 1 CAR`))
    expect(run.stderr).toMatch(/Kept 1 CAR \(\d+ B\): the only copy/)
    expect(run.code).toBe(1)
    expect(existsSync(join(home, 'store', `${sent.cid}.car`))).toBe(false)
    expect((await runCli(['get', `${sent.cid}/a.txt`], { home })).stdout).toBe('held by Kubo')
  })
})

test.skipIf(!fixtures)('a CAR that lacks a block is refused, with the file and the block named', async () => {
  const home = temporaryFolder()
  const { code, stderr } = await runCli(['pin', '--car', join(fixtures, broken)], { home })
  expect(stderr).toContain(`${broken}: QmYhmPjhFjYFyaoiuNzYv8WGavpSRDwdHWe5B4M5du5Rtk is not whole`)
  expect(stderr).toContain('block QmSNLTo6Wv9dfroVaw7MFYjLqf9ho7PKrgsjdzYDtv8h1W is missing')
  expect([code, filesIn(home)]).toEqual([1, []])
})

test('what a killed import left is swept away by the next command that does more than look', async () => {
  const home = temporaryFolder()
  const env = { CARPIN_HOME: home, CARPIN_GATEWAYS: deadGateway }
  const child = spawn(process.execPath, [cliPath, 'pin', '--car', '-'], { cwd: home, env })
  const done = once(child, 'close')
  child.stdin.on('error', () => {})
  child.stdin.write(dagOf('killed', 4, 100_000).car.subarray(0, 250_000))
  await vi.waitUntil(() => existsSync(join(home, 'store')) && filesIn(home).length > 0, { timeout: 60_000 })
  child.kill('SIGKILL')
  await done
  expect(await runCli(['ls'], { home })).toMatchObject({ code: 0 })
  expect(filesIn(home)).not.toEqual([])
  await runCli(['status'], { home })
  expect(filesIn(home)).toEqual([])
})
