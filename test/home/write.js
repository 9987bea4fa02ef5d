// Writes test/fixtures/NAME, a small home that every later version must open: npm run home-fixture -- NAME [PACKAGE]
// PACKAGE is the folder of the built carpin that writes it, and is this one by default. A released home never changes.
// When a stored format does, add another, and name it in full.test.ts.
import { fork } from 'node:child_process'
import { once } from 'node:events'
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs'
import { hostname } from 'node:os'
import { basename, join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { gunzipSync } from 'node:zlib'
import Database from 'libsql'
import { repository, temporaryFolder } from '../support/files.js'
import { fixturePath } from './contents.js'
import { optionsOf, readEverything } from './full.js'

const [name, writer = repository] = process.argv.slice(2)
if (!/^home-v\d+(-[a-z]+)?$/.test(name)) throw new Error('Name the fixture, as in: npm run home-fixture -- home-v2')
const target = fixturePath(name)
if (existsSync(target)) throw new Error(`${target} exists. Remove it only if no release has had it.`)
const library = pathToFileURL(join(writer, 'dist', 'index.js')).href

/** Gives the secrets that the ledger does not keep. */
async function fillAndKill(home) {
  for (const provider of ['cold', 'old', 'remote', 'www']) mkdirSync(join(home, provider), { recursive: true })
  const child = fork(new URL('./fill.js', import.meta.url), [library, home])
  const exited = once(child, 'exit')
  const [secrets] = await Promise.race([once(child, 'message'), exited])
  if (!child.kill('SIGKILL')) throw new Error('The home was not filled')
  await exited
  return secrets
}

/** Takes out what is large or belongs to this machine, and which carpin makes again when it is missing. */
function tidy(home) {
  const ledger = new Database(join(home, 'ledger.db'))
  // These follow the database's clock, which fill.js cannot set back.
  const past = Date.parse('2020-01-02')
  ledger.exec(`update holders set expires_at = min(expires_at, ${past})`)
  ledger.exec(`update rate_limits set next_at = min(next_at, ${past})`)
  ledger.exec('vacuum; pragma wal_checkpoint(truncate)')
  ledger.close()
  for (const name of ['reserve', 'directories', 'store/tmp', 'ledger.db-wal', 'ledger.db-shm']) {
    rmSync(join(home, name), { recursive: true, force: true })
  }
  for (const name of readdirSync(join(home, 'keys')).filter((name) => name.endsWith('.pem'))) {
    const path = join(home, 'keys', name)
    // A PEM reader skips what comes before the key.
    writeFileSync(path, `TEST KEY: it is public, and protects nothing.\n${readFileSync(path, 'utf8')}`)
  }
}

/** The store's owner and the folders' markers say where they were made. They now tell of a home that has moved. */
function disguisePaths(home) {
  const [real, madeUp] = [realpathSync(home), '/test-home']
  for (const name of ['store/owner', 'cold/.carpin-directory', 'old/.carpin-directory', 'www/.carpin-directory']) {
    const path = join(home, name)
    if (!existsSync(path)) continue
    const text = readFileSync(path, 'utf8').replaceAll(real, madeUp)
    writeFileSync(path, text.replaceAll(encodeURIComponent(real), encodeURIComponent(madeUp)))
  }
}

/** Opening a home clears away what a killed process left, so this reads a copy. */
async function readCopy(home, copy) {
  cpSync(home, copy, { recursive: true })
  const carpin = await import(library)
  const pinner = await carpin.createPinner(await optionsOf(carpin, copy))
  return readEverything(pinner).finally(() => pinner.close())
}

function assertNamesNone(home, texts) {
  for (const name of readdirSync(home, { recursive: true })) {
    const path = join(home, name)
    if (!statSync(path).isFile()) continue
    const bytes = name.endsWith('.backup') ? gunzipSync(readFileSync(path)) : readFileSync(path)
    const found = texts.find((text) => bytes.includes(text))
    if (found) throw new Error(`${name} holds ${found}`)
  }
}

const folder = temporaryFolder()
try {
  const home = join(folder, 'home')
  const secrets = await fillAndKill(home)
  tidy(home)
  disguisePaths(home)
  const recorded = await readCopy(home, join(folder, 'copy'))
  writeFileSync(join(home, 'expected.json'), `${JSON.stringify({ secrets, recorded }, undefined, 2)}\n`)
  assertNamesNone(home, [basename(folder), repository, resolve(writer), `${hostname()} `])
  cpSync(home, target, { recursive: true })
} finally {
  rmSync(folder, { recursive: true, force: true })
}
