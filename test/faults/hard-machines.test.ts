// Suspended processes, homes that cannot be written, and low limits.
import { execFileSync, spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { cpSync, existsSync, readdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import Sqlite from 'libsql'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { mountDisk } from '../chaos/disk.js'
import { cliPath, deadGateway, runCli, spawnCli } from '../support/cli.js'
import { repository, seededBytes, temporaryFolder } from '../support/files.js'
import { spawnServer } from '../support/server.js'

const eventually = (check) => vi.waitFor(check, { timeout: 25_000, interval: 50 })
const content = seededBytes(300_000)

function fileOf(bytes) {
  const path = join(temporaryFolder(), 'input')
  writeFileSync(path, bytes)
  return path
}

async function pinned(home, name = 'kept', bytes = content) {
  return (await runCli(['pin', fileOf(bytes), '--name', name], { home })).stdout.trim()
}

function ledgerOf(home) {
  const db = new Sqlite(join(home, 'ledger.db'), { timeout: 20_000 })
  onTestFinished(() => void db.close())
  return db
}

/** A command that is killed when the test ends. `said()` is its stderr so far. */
function start(args, home) {
  const running = spawnCli(args, { home })
  let stderr = ''
  running.child.stderr.on('data', (chunk) => (stderr += chunk))
  onTestFinished(() => void running.child.kill('SIGKILL'))
  return { ...running, said: () => stderr }
}

describe.skipIf(process.platform !== 'linux')('on Linux', () => {
  test('a pin that is suspended for longer than its lease goes on', async () => {
    const home = temporaryFolder()
    const child = spawn(process.execPath, [cliPath, 'pin', '-'], {
      env: { CARPIN_HOME: home, CARPIN_GATEWAYS: deadGateway },
      cwd: home,
    })
    onTestFinished(() => void child.kill('SIGKILL'))
    const ended = once(child, 'close')
    await new Promise((resolve) => child.stdin.on('error', () => {}).write(seededBytes(12_000_000), resolve))
    const temporary = () => readdirSync(join(home, 'store', 'tmp'))
    await eventually(() => expect(temporary()).toHaveLength(1))
    const db = ledgerOf(home)
    // With the write lock, so that it is not caught inside a write of its own.
    db.exec('begin immediate')
    child.kill('SIGSTOP')
    db.exec('update holders set expires_at = expires_at - 35000; commit')

    expect(await runCli(['status'], { home })).toMatchObject({ code: 0 })
    expect(temporary()).toHaveLength(1)
    child.kill('SIGCONT')
    child.stdin.end()
    expect(await ended).toEqual([0, null])
  })

  test('while another process is inside a write, ls and get work', async () => {
    const home = temporaryFolder()
    const cid = await pinned(home)
    ledgerOf(home).exec('begin immediate')
    const [ls, get] = await Promise.all([start(['ls'], home).done, start(['get', cid], home).done])
    expect([ls.code, get.code, ls.stdout]).toEqual([0, 0, expect.stringContaining(cid)])
    expect(get.bytes.equals(content)).toBe(true)
  })

  test('while another process is inside a write, a writer says whom it waits for, and heeds SIGTERM', async () => {
    const home = temporaryFolder()
    await pinned(home)
    ledgerOf(home).exec('begin immediate')
    const unpin = start(['unpin', 'kept'], home)
    await eventually(() => expect(unpin.said()).toContain(`Waiting for process ${process.pid}`))
    unpin.child.kill('SIGTERM')
    expect(await unpin.done).toMatchObject({ code: 143 })
  })

  test('while another process is inside a write, a server reads, and /health says that it cannot write', async () => {
    const home = temporaryFolder()
    const cid = await pinned(home)
    const created = await runCli(['token', 'create', 'reader', '--rate', '100/s'], { home })
    const headers = { authorization: `Bearer ${created.stdout.trim()}` }
    const server = await spawnServer([], { home })
    const db = ledgerOf(home)
    db.exec('begin immediate')
    await eventually(async () => expect((await server.fetch('/health')).status).toBe(503))
    const response = await server.fetch(`/ipfs/${cid}`, { headers })
    expect(Buffer.from(await response.arrayBuffer()).equals(content)).toBe(true)
    db.exec('rollback')
    await eventually(async () => expect((await server.fetch('/health')).status).toBe(200))
  })

  test('pin works with few open files', () => {
    const home = temporaryFolder()
    const command = ['-c', 'ulimit -n 128; exec "$@"', 'sh', process.execPath, cliPath, 'pin', fileOf(content)]
    const env = { CARPIN_HOME: home, CARPIN_GATEWAYS: deadGateway }
    expect(spawnSync('/bin/sh', command, { cwd: home, env, encoding: 'utf8' })).toMatchObject({ status: 0 })
  })
})

function newDisk(skip) {
  const disk = mountDisk('24m')
  if (!disk) skip('this user may not mount a tmpfs')
  onTestFinished(disk.unmount)
  return { ...disk, makeReadOnly: () => execFileSync('mount', ['-o', 'remount,ro', disk.folder]) }
}

async function expectReadsToWork(home, cid) {
  const backup = join(temporaryFolder(), 'backup')
  const commands = [['get', cid], ['ls'], ['status', '--offline', cid], ['backup', backup]]
  const results = []
  for (const args of commands) results.push(await runCli(args, { home }))
  expect(results.map(({ code, stderr }) => code && stderr)).toEqual([0, 0, 0, 0])
  expect([results[1].stdout, existsSync(backup)]).toEqual([expect.stringContaining(cid), true])
  return results[0].bytes
}

test('a read-only home can be read, and a write says why it fails', async ({ skip }) => {
  const { folder: home, makeReadOnly } = newDisk(skip)
  const cid = await pinned(home)
  makeReadOnly()
  expect((await expectReadsToWork(home, cid)).equals(content)).toBe(true)
  for (const args of [
    ['unpin', 'kept'],
    ['pin', fileOf('new')],
  ]) {
    expect(await runCli(args, { home })).toMatchObject({ code: 1, stderr: expect.stringContaining('read-only') })
  }
})

test('in a read-only home, status gives what the providers say', async ({ skip }) => {
  const { folder: home, makeReadOnly } = newDisk(skip)
  writeFileSync(join(home, 'carpin.yaml'), `providers: { shelf: { type: directory, path: ${temporaryFolder()} } }`)
  const cid = await pinned(home)
  makeReadOnly()
  const { stdout } = await runCli(['status', cid, '--json'], { home })
  expect(JSON.parse(stdout)[0].providers).toEqual([{ provider: 'shelf', state: 'pinned' }])
})

test('a read-only home that a crash left with an unmerged log shows all that it recorded', async ({ skip }) => {
  const [{ folder: home, makeReadOnly }, live] = [newDisk(skip), temporaryFolder()]
  const cid = await pinned(live)
  ledgerOf(live).exec("update pins set name = 'only-in-the-log'")
  cpSync(live, home, { recursive: true, filter: (path) => !path.endsWith('-shm') })
  makeReadOnly()
  expect((await runCli(['ls'], { home })).stdout).toMatch(new RegExp(`${cid}.*only-in-the-log|only-in-the-log.*${cid}`))
})

test('a read-only home of the first format can be read', async ({ skip }) => {
  const { folder: home, makeReadOnly } = newDisk(skip)
  const writable = temporaryFolder()
  for (const folder of [home, writable]) cpSync(join(repository, 'test/fixtures/home-v1'), folder, { recursive: true })
  makeReadOnly()
  const [{ cid }] = ledgerOf(writable)
    .prepare(
      "select pins.cid from pins join roots using (root) where stored = 1 and owner = 'user' and pins.cid like 'bafk%'",
    )
    .all()
  expect(await expectReadsToWork(home, cid)).toEqual((await runCli(['get', cid], { home: writable })).bytes)
  expect(await runCli(['unpin', cid], { home })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('read-only'),
  })
})

test('a small store on a full disk can be read and collected', async ({ skip }) => {
  const disk = newDisk(skip)
  const home = disk.folder
  const cid = await pinned(home)
  await pinned(home, 'unwanted', seededBytes(2_000_000, 'unwanted'))
  await runCli(['unpin', 'unwanted'], { home })
  disk.fill()
  expect(await runCli(['gc'], { home })).toMatchObject({ code: 0, stdout: expect.stringContaining('Freed 2') })

  // Now there is not even a reserve.
  disk.fill()
  expect((await expectReadsToWork(home, cid)).equals(content)).toBe(true)
  const refused = await runCli(['unpin', 'kept'], { home })
  expect(refused).toMatchObject({ code: 1, stderr: expect.stringContaining('the disk is full') })
})
