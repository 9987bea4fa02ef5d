// Provokes hints, and runs them through a shell as they are printed.
import { execFile } from 'node:child_process'
import { chmodSync, existsSync, mkdirSync, readdirSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { describe, expect, onTestFinished, test } from 'vitest'
import { startKuboProxy } from '../doubles/kubo.js'
import { cliPath, deadGateway } from '../support/cli.js'
import { temporaryFolder, writeTree } from '../support/files.js'
import { commandsIn, hintsInSource } from '../support/hints.js'
import { kuboBin, startKubo } from '../support/kubo.js'

/** The destructive hints that the tests below run: by file where they take arguments, since those may differ. */
const followed = []
const isDestructive = (line) =>
  /^(unpin|gc|restore|provider remove)\b|--(force|prune)\b/.test(line) && !line.includes('--dry-run')

function testOf(hints, title, run) {
  followed.push(...hints)
  test(title, run)
}

/**
 * A home and a configuration that only flags name, at paths that a shell would mangle. The variables name another
 * home, which no hint may touch.
 */
function setUp(more = {}) {
  const cwd = writeTree({ 'site/index.html': 'the site', 'other.txt': 'another pin' })
  const folders = { a: join(cwd, 'a'), b: join(cwd, 'b') }
  for (const folder of Object.values(folders)) mkdirSync(folder)
  const providers = Object.entries(folders).map(([name, path]) => [name, { type: 'directory', path }])
  const settings = { providers: { ...Object.fromEntries(providers), ...more }, retry: { attempts: 1 } }
  const config = join(cwd, 'my "own" $config.json')
  writeFileSync(config, JSON.stringify(settings), { mode: 0o600 })
  const bin = writeTree({ carpin: `#!/bin/sh\nexec '${process.execPath}' '${cliPath}' "$@"\n` })
  chmodSync(join(bin, 'carpin'), 0o755)
  const decoy = temporaryFolder()
  const env = {
    PATH: bin + delimiter + process.env.PATH,
    HOME: decoy,
    CARPIN_HOME: decoy,
    CARPIN_GATEWAYS: deadGateway,
  }
  const shell = (line) =>
    new Promise((resolve) =>
      execFile('sh', ['-c', line], { cwd, env }, (error, stdout, stderr) =>
        resolve({ status: error?.code ?? 0, stdout, stderr }),
      ),
    )
  const carpin = (line) => shell(`carpin --home "Bob's home" --config 'my "own" $config.json' ${line}`)
  const carsIn = (folder) => readdirSync(folder, { recursive: true }).filter((file) => file.endsWith('.car'))

  return {
    cwd,
    home: join(cwd, "Bob's home"),
    config,
    settings,
    carpin,
    carsIn,
    pin: (line) => carpin(`pin ${line}`),
    /** Runs the one hint with these words. `fill` gives what the user puts for each word in capitals. */
    async follow({ stdout, stderr }, words, fill = {}) {
      const hints = commandsIn(stdout + stderr).filter((command) => command.includes(` ${words}`))
      expect(hints, stdout + stderr).toHaveLength(1)
      const result = await shell(hints[0].replace(/(?<= )[A-Z]+(?= |$)/g, (word) => fill[word] ?? word))
      expect(readdirSync(decoy)).toEqual([])
      expect(result.status, result.stderr).toBe(0)
      return result
    },
    /** Such as `{ site: 'a b' }`. */
    pins: async () =>
      Object.fromEntries(
        JSON.parse((await carpin('ls --json')).stdout).map(({ name, copies }) => [
          name,
          copies.flatMap(({ provider, state }) => (state === 'pinned' ? provider : [])).join(' '),
        ]),
      ),
    cars: () => [carsIn(folders.a).length, carsIn(folders.b).length],
    async whileOffline(name, work) {
      renameSync(folders[name], `${folders[name]}.away`)
      const result = await work()
      rmSync(folders[name], { recursive: true, force: true })
      renameSync(`${folders[name]}.away`, folders[name])
      return result
    },
  }
}

async function startNode() {
  const kubo = await startKubo()
  onTestFinished(() => kubo.stop())
  const node = await startKuboProxy(kubo)
  onTestFinished(() => node.stop())
  // A new Kubo has pinned the empty folder.
  for (const root of await node.roots()) await node.forget(root)
  return node
}

describe.skipIf(process.platform === 'win32' || !kuboBin)('a hint does what it says, and no more', () => {
  testOf(['cli/commands/unpin.ts: unpin X --from X'], 'after unpin --from at a provider that was offline', async () => {
    const { carpin, pin, follow, pins, cars, whileOffline } = setUp()
    await pin('site --name site')
    const failed = await whileOffline('a', () => carpin('unpin site --from a'))
    expect(failed.status).toBe(1)
    expect(commandsIn(failed.stderr).join()).toContain('--from a')
    await follow(failed, 'unpin')
    expect([await pins(), cars()]).toEqual([{ site: 'b' }, [0, 1]])
  })

  testOf(['cli/pins/versions.ts: unpin X --from X'], 'after --keep could not remove an old version', async () => {
    const { pin, follow, pins, cars, cwd } = setUp()
    const old = (await pin('other.txt --name site')).stdout.trim()
    const obstacle = join(cwd, 'a', `.${old}.car.partial`)
    mkdirSync(obstacle)
    const failed = await pin('site --name site --keep 1')
    expect(failed.status).toBe(1)
    rmSync(obstacle, { recursive: true })
    expect((await follow(failed, 'unpin')).stdout.trim()).toBe(old)
    expect([await pins(), cars()]).toEqual([{ site: 'a b' }, [1, 1]])
  })

  test('the same unpin --from tries the provider again too', async () => {
    const { carpin, pin, cars, whileOffline } = setUp()
    await pin('site --name site')
    await whileOffline('a', () => carpin('unpin site --from a'))
    expect([(await carpin('unpin site --from a')).status, cars()]).toEqual([0, [0, 1]])
  })

  testOf(['gc'], 'after an unpin, with another pin of the same root', async () => {
    const { carpin, pin, follow, pins, cars, carsIn, home, whileOffline } = setUp()
    await pin('site --name site')
    await pin('site --name spare --to b')
    await pin('other.txt --name other')
    const failed = await whileOffline('a', () => carpin('unpin site'))
    await follow(failed, 'unpin')
    expect([await pins(), cars()]).toEqual([{ spare: 'b', other: 'a b' }, [1, 2]])
    await follow(await carpin('unpin other'), 'gc')
    expect([await pins(), cars(), carsIn(home).length]).toEqual([{ spare: 'b' }, [0, 1], 1])
  })

  test('after an audit of one pin', async () => {
    const { carpin, pin, follow, cars, carsIn, cwd } = setUp()
    await pin(`site --name="-it's \\$(touch oops) *"`)
    await pin('other.txt')
    for (const car of carsIn(join(cwd, 'a'))) rmSync(join(cwd, 'a', car))
    await follow(await carpin(`audit -- "-it's \\$(touch oops) *"`), 'audit')
    expect([cars(), existsSync(join(cwd, 'oops'))]).toEqual([[1, 2], false])
  })

  testOf(['core/ledger/sqlite-connection.ts: restore FILE'], 'when the ledger is damaged', async () => {
    const { carpin, pin, follow, pins, cars, home } = setUp()
    await pin('site --name site')
    await carpin('backup ledger.backup')
    const ledgers = () => readdirSync(home).filter((file) => file.startsWith('ledger'))
    for (const file of ledgers()) writeFileSync(join(home, file), 'damaged '.repeat(1000))
    const failed = await carpin('ls')
    for (const file of ledgers()) rmSync(join(home, file))
    await follow(failed, 'restore', { FILE: 'ledger.backup' })
    expect([await pins(), cars()]).toEqual([{ site: 'a b' }, [1, 1]])
  })

  testOf(['key new --force'], 'when the signing key is lost', async () => {
    const { carpin, pin, follow, pins } = setUp()
    await pin('site --name site')
    await follow(await carpin('key ls'), 'key new')
    await carpin('receipt')
    rmSync(JSON.parse((await carpin('key ls --json')).stdout)[0].file)
    await follow(await carpin('receipt'), 'key new --force')
    expect([(await carpin('receipt')).status, await pins()]).toEqual([0, { site: 'a b' }])
  })

  testOf(['core/pins/remove.ts: unpin X --from X --force'], 'when the last copy cannot be fetched', async () => {
    const { carpin, pin, follow, pins, cars, carsIn, cwd } = setUp()
    await pin('site --name site --to a')
    const [car] = carsIn(join(cwd, 'a')).map((file) => join(cwd, 'a', file))
    await pin('other.txt --name other')
    await carpin('gc --all')
    writeFileSync(car, Buffer.alloc(statSync(car).size))
    await follow(await carpin('unpin site --from a'), '--force')
    expect([await pins(), cars()]).toEqual([{ site: '', other: 'a b' }, [1, 1]])
    expect(JSON.parse((await carpin('ls --state failed --json')).stdout)).toMatchObject([{ name: 'site' }])
  })

  testOf(['core/pins/remove.ts: unpin X --from X --force'], 'when a name has come to lead elsewhere', async () => {
    const { carpin, pin, follow, pins, cars, config, settings } = setUp()
    await pin('site --name site')
    await pin('other.txt --name other')
    const a = { type: 'directory', path: temporaryFolder() }
    writeFileSync(config, JSON.stringify({ ...settings, providers: { ...settings.providers, a } }))
    const refused = await carpin('unpin site --from a')
    expect(refused.stderr).toContain('may lead elsewhere')
    await follow(refused, '--force')
    writeFileSync(config, JSON.stringify(settings))
    expect([await pins(), cars()]).toEqual([{ site: 'b', other: 'a b' }, [2, 2]])
  })

  testOf(['core/pins/check.ts: unpin X --from X'], 'when a round trip could not clean up', async () => {
    const node = await startNode()
    const { carpin, pin, follow, pins } = setUp({ node: node.config })
    const site = (await pin('site --name site')).stdout.trim()
    node.inject('error', { on: /pin\/rm/, times: Infinity })
    const failed = await carpin('provider check node --round-trip')
    node.clearFaults()
    expect(await node.roots()).toHaveLength(2)
    await follow(failed, 'unpin')
    expect([await pins(), await node.roots()]).toEqual([{ site: 'a b node' }, [site]])
  })

  testOf(['core/features/audit/audit-root.ts: unpin X --from X'], 'when a repair mends nothing', async () => {
    const node = await startNode()
    const { carpin, pin, follow, pins, cars } = setUp({ node: node.config })
    await pin('site --name site')
    node.inject('reply', { on: /block\/get/, times: Infinity, reply: { text: 'rotten' } })
    await follow(await carpin('audit --repair'), 'unpin')
    expect([await pins(), cars(), await node.roots()]).toEqual([{ site: 'a b' }, [1, 1], []])
  })

  testOf(['core/config/edit.ts: provider remove X'], 'when a second name for one folder is to be renamed', async () => {
    const { carpin, pin, follow, pins, cars, config, settings } = setUp()
    const twin = settings.providers.a
    writeFileSync(config, JSON.stringify({ ...settings, providers: { ...settings.providers, twin } }))
    await pin('site --name site')
    await follow(await carpin('provider rename twin a'), 'provider remove')
    expect([await pins(), cars()]).toEqual([{ site: 'a b' }, [1, 1]])
  })

  test('for a name that no pin has, and a configuration that others can read', async () => {
    const { carpin, pin, follow, config, settings } = setUp()
    await pin('site --name site')
    expect((await follow(await carpin('unpin cite'), 'ls')).stdout).toContain('site')
    const psa = { type: 'psa', url: deadGateway, token: 'a secret' }
    writeFileSync(config, JSON.stringify({ ...settings, providers: { ...settings.providers, psa } }))
    chmodSync(config, 0o644)
    await follow(await carpin('ls'), '600')
    expect(statSync(config).mode & 0o777).toBe(0o600)
  })
})

test('no hint that names a destructive command escapes these tests', () => {
  const destructive = hintsInSource().flatMap(({ file, words }) => {
    const line = words.join(' ')
    return isDestructive(line) ? [/\b[A-Z]+\b/.test(line) ? `${file}: ${line}` : line] : []
  })
  // Two with arguments are two hints, though they read the same in one file.
  const distinct = destructive.filter((hint, index) => hint.includes(': ') || destructive.indexOf(hint) === index)
  expect(distinct.sort()).toEqual(followed.toSorted())
})
