import { execFileSync, spawnSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { existsSync, readdirSync, readFileSync, readlinkSync, statSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { Readable } from 'node:stream'
import { CarpinError, computeCid, pack, parseCid, unpack } from '@carpin/core'
import { scratchFolderOf } from '@carpin/core/internal'
import { Encrypter, generateHybridIdentity, generateIdentity, identityToRecipient } from 'age-encryption'
import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { startDouble } from './doubles/index.js'
import { runCli, spawnCli } from './support/cli.js'
import { collect, seededBytes, temporaryFolder, writeTree } from './support/files.js'
import { kuboBin, startKubo } from './support/kubo.js'
import { describeOnEachLedger } from './support/ledgers.js'
import { memoryProvider } from './support/memory-provider.js'
import { listOf, openPinner } from './support/pinner.js'
import { findProgram } from './support/programs.js'

const ageBin = findProgram('age')
const [identity, otherIdentity] = [await generateIdentity(), await generateIdentity()]
const [encryptTo, otherRecipient] = [await identityToRecipient(identity), await identityToRecipient(otherIdentity)]
const keyFile = join(writeTree({ key: `# public key: ${encryptTo}\n${identity}\n` }), 'key')
const newPath = () => join(temporaryFolder(), 'out')
const fileWith = (content) => join(writeTree({ 'secret-name.txt': content }), 'secret-name.txt')
const tree = {
  'secret-name.txt': 'secret words',
  'deep/er/big.bin': seededBytes(2_500_000),
  'deep/same': 'secret words',
}
const failure = (code, message) => expect.objectContaining({ code, message: expect.stringMatching(message) })

function filesIn(folder) {
  const paths = readdirSync(folder, { recursive: true }).map((name) => join(folder, name))
  return paths.filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile())
}
function expectNoneOf(home, secrets) {
  // Reading the ledger's files here would drop this process's locks on them, so callers close it first.
  for (const path of filesIn(home)) {
    const bytes = readFileSync(path)
    for (const secret of secrets) expect(bytes.includes(secret), `${path} holds ${secret}`).toBe(false)
  }
}

describe('encrypted pins', () => {
  it.each([0, 1, 65_536, 65_537, 1_300_000])('gives back %i bytes to each recipient', async (size) => {
    const pinner = await openPinner()
    const content = seededBytes(size)
    const { cid, name } = await pinner.pin(fileWith(content), { encryptTo: [encryptTo, otherRecipient] })
    expect(name).toBe('')
    for (const key of [identity, otherIdentity]) {
      expect((await collect(pinner.get(cid, { identity: key }))).equals(content)).toBe(true)
    }
  })

  it('takes the same content in any form for the same pin', async () => {
    const pinner = await openPinner()
    const content = seededBytes(700_000)
    const files = [
      fileWith(content),
      content,
      new Blob([content]),
      Readable.from([content.subarray(0, 9), content.subarray(9)]),
    ]
    const entries = Object.entries(tree).map(([path, content]) => ({ path, content }))
    for (const forms of [files, [entries, { entries }, Readable.from(entries), writeTree(tree)]]) {
      const ids = new Set()
      for (const form of forms) ids.add((await pinner.pin(form, { encryptTo })).id)
      expect(ids.size).toBe(1)
    }
    expect(await pinner.count()).toBe(2)
  })

  it.each([{}, { preserveMode: true }])('gives back a folder, from disk or from entries, with %o', async (settings) => {
    const pinner = await openPinner()
    const folder = writeTree({ ...tree, '.dot': 'left out' })
    symlinkSync('secret-name.txt', join(folder, 'link'))
    const entries = Object.entries(tree).map(([path, content]) => ({ path, content, mode: 0o640 }))
    for (const input of [folder, entries]) {
      const { cid } = await pinner.pin(input, { encryptTo, profile: 'unixfs-v0-2015', ...settings })
      expect(cid).toMatch(/^Qm/)
      const output = newPath()
      expect(await pinner.extract(cid, output, { identity })).toMatchObject({ cid, files: 3 })
      expect(String(await computeCid(output))).toBe(String(await computeCid(input)))
      if (input === folder) expect(readlinkSync(join(output, 'link'))).toBe('secret-name.txt')
      const [plain] = await unpack(pinner.getCar(cid, { identity }), { output: newPath() })
      expect(plain.cid).toBe(String(await computeCid(input, settings)))
      await expect(collect(pinner.get(cid, { identity }))).rejects.toEqual(
        failure('invalid_argument', /encrypted folder/),
      )
    }
  })

  it("keeps a file that is a CAR as a file, even an encrypted folder's own", async () => {
    const pinner = await openPinner()
    const folder = writeTree(tree)
    const packed = newPath()
    await pack(folder, { output: packed })
    const own = await collect(pinner.getCar((await pinner.pin(folder, { encryptTo })).cid, { identity }))
    for (const car of [readFileSync(packed), own]) {
      const output = newPath()
      await pinner.extract((await pinner.pin(car, { encryptTo })).cid, output, { identity })
      expect(readFileSync(output).equals(car)).toBe(true)
    }
  })

  it('leaves no plaintext, name or plain hash in the home or at a provider, even in mid-stream', async () => {
    const remote = memoryProvider()
    const pinner = await openPinner({ providers: { remote } })
    const text = Buffer.from('secret words '.repeat(500_000))
    async function* stream() {
      yield text
      const scratch = await scratchFolderOf(pinner)
      expect(filesIn(scratch)).not.toEqual([])
      expectNoneOf(scratch, ['secret'])
    }
    const folder = join(writeTree({ 'secret-folder/secret-name.txt': text }), 'secret-folder')
    for (const input of [folder, fileWith(text), stream(), [{ path: 'secret-2', content: stream() }]]) {
      await pinner.pin(input, { encryptTo })
    }
    await pinner.close()
    const hash = createHash('sha256').update(text).digest()
    const root = await computeCid(folder)
    expectNoneOf(pinner.home, [
      'secret-',
      'secret words',
      hash,
      hash.toString('hex'),
      String(root),
      Buffer.from(root.multihash.digest),
    ])
    expect(remote.pins.size).toBe(3)
    for (const { name, car } of remote.pins.values()) expect(`${name}${car}`).not.toContain('secret')
  })

  it('refuses a wrong key and any changed or missing byte, and writes nothing', async () => {
    const pinner = await openPinner()
    for (const input of [seededBytes(140_000), writeTree({ a: seededBytes(140_000) })]) {
      const { cid } = await pinner.pin(input, { encryptTo })
      const good = await collect(pinner.get(cid))
      const folder = temporaryFolder()
      const extract = (root, key = identity) => pinner.extract(root, join(folder, 'out'), { identity: key })
      await expect(extract(cid, otherIdentity)).rejects.toEqual(failure('decryption_failed', /not the right one/))
      const flipped = (at) => good.map((byte, index) => (index === at ? byte ^ 1 : byte))
      const cuts = [0, 30, 168, 184, 184 + 65_552, good.length - 1].map((length) => good.subarray(0, length))
      const flips = [0, 40, 100, 150, 170, 200, 70_000, good.length - 1].map(flipped)
      for (const bad of [...cuts, ...flips, Buffer.concat([good, Buffer.of(0)])]) {
        await expect(extract((await pinner.pin(bad)).cid)).rejects.toEqual(
          failure('decryption_failed', /^Cannot decrypt/),
        )
      }
      expect(readdirSync(folder)).toEqual([])
    }
  })

  it('answers any mangled header with an error', async () => {
    const pinner = await openPinner()
    const good = await collect(pinner.get((await pinner.pin(Buffer.from('x'), { encryptTo })).cid))
    const mangling = fc.tuple(fc.nat(good.length - 1), fc.string({ minLength: 1 }))
    const property = fc.asyncProperty(mangling, async ([at, text]) => {
      const { cid } = await pinner.pin(Buffer.concat([good.subarray(0, at), Buffer.from(text), good.subarray(at)]))
      await expect(collect(pinner.get(cid, { identity }))).rejects.toEqual(failure('decryption_failed', /./))
    })
    await fc.assert(property, { seed: 6, numRuns: 40 })
    const endless = await pinner.pin(Buffer.from(`age-encryption.org/v1\n-> ${'x'.repeat(3_000_000)}`))
    await expect(collect(pinner.get(endless.cid, { identity }))).rejects.toEqual(failure('limit_exceeded', /1 MiB/))
  })

  it('knows a passphrase again, and refuses a wrong one and an absurd work factor', async () => {
    const pinner = await openPinner()
    const theirs = new Encrypter()
    theirs.setPassphrase('pässword')
    theirs.setScryptWorkFactor(10)
    const file = Buffer.from(await theirs.encrypt('hello'))
    const read = async (bytes, passphrase) => collect(pinner.get((await pinner.pin(bytes)).cid, { passphrase }))
    expect(String(await read(file, 'pässword'))).toBe('hello')
    await expect(read(file, 'password')).rejects.toEqual(failure('decryption_failed', /not the right one/))
    const costly = Buffer.from(file.toString('latin1').replace(' 10\n', ' 30\n'), 'latin1')
    await expect(read(costly, 'pässword')).rejects.toEqual(failure('limit_exceeded', /work factor is 30/))

    const pin = (passphrase) => pinner.pin(Buffer.from('hello'), { passphrase })
    const { cid } = await pin('pässword')
    expect((await pin('pässword')).cid).toBe(cid)
    expect((await pin('another')).cid).not.toBe(cid)
  })

  it('refuses what it cannot encrypt, and quotes no secret', async () => {
    const pinner = await openPinner()
    const path = fileWith('x')
    const cid = await computeCid(path)
    const postQuantum = await identityToRecipient(await generateHybridIdentity())
    const refusals = [
      [() => pinner.pin(cid, { encryptTo }), /CID is pinned as it is/],
      [() => pinner.pinCid(cid, { passphrase: 'p' }), /CID is pinned as it is/],
      [() => pinner.pinCar(path, { encryptTo }), /CAR is pinned as it is/],
      [() => pinner.pin(path, { encryptTo: [] }), /no recipient/],
      [() => pinner.pin(path, { encryptTo: '' }), /no recipient/],
      [() => pinner.pin(path, { encryptTo: null }), /takes a string/],
      [() => pinner.pin(path, { passphrase: '' }), /empty/],
      [() => pinner.pin(path, { encryptTo, passphrase: 'p' }), /not both/],
      [() => pinner.pin(path, { encryptTo: identity }), /^A private key was given as a recipient$/],
      [() => pinner.pin(path, { encryptTo: encryptTo.slice(0, -1) }), /not a valid age recipient/],
      [() => pinner.pin(path, { encryptTo: [encryptTo, postQuantum] }), /cannot be mixed/],
      [() => pinner.pin(path, { encryptTo, preserveMtime: true }), /mode or time/],
      [() => collect(pinner.get(cid, { identity: identity.slice(0, -1) })), /valid AGE-SECRET-KEY$/],
      [() => collect(pinner.get(cid, { identity, range: { start: 1 } })), /whole/],
    ]
    for (const [call, message] of refusals) await expect(call()).rejects.toEqual(failure('invalid_argument', message))
    expect(await pinner.count()).toBe(0)
  })

  it('pins nothing when the input changes between its two readings, or the caller stops', async () => {
    const pinner = await openPinner()
    const folder = writeTree({ a: 'before' })
    for (const input of [folder, join(folder, 'a')]) {
      let changes = 0
      // Bytes that were only added might still reach the first reading.
      const onProgress = () => changes++ === 0 && writeFileSync(join(folder, 'a'), `${input} was given`)
      await expect(pinner.pin(input, { encryptTo, onProgress })).rejects.toEqual(failure('input_changed', /changed/))
    }
    const stop = new AbortController()
    // Only the ciphertext is that long.
    const onProgress = ({ total }) => total > 30_000_000 && stop.abort()
    const stopped = pinner.pin(writeTree({ a: seededBytes(30_000_000) }), {
      encryptTo,
      onProgress,
      signal: stop.signal,
    })
    await expect(stopped).rejects.toEqual(failure('aborted', /./))
    expect(await pinner.count()).toBe(0)
    expect(filesIn(await scratchFolderOf(pinner))).toEqual([])
  })
})

describeOnEachLedger('encrypting once', (newHome) => {
  it('finishes the same pin after a failed copy, after eviction, and from two pinners at once', async () => {
    const [a, b] = [memoryProvider(), memoryProvider()]
    const options = { ...(await newHome()), providers: { a, b } }
    const pinners = [await openPinner(options), await openPinner(options)]
    const [pinner] = pinners
    const folder = writeTree(tree)
    b.before.put.push(() => Promise.reject(new CarpinError('unauthorized', 'no')))
    const first = await pinner.pin(folder, { encryptTo })
    expect(first.state).toBe('failed')
    expect(await pinner.evict(first.cid)).toMatchObject({ evicted: true })
    expect(await pinner.pin(folder, { encryptTo })).toMatchObject({ id: first.id, state: 'pinned' })
    expect([...a.pins.keys(), ...b.pins.keys()]).toEqual([first.cid, first.cid])

    const both = [encryptTo, otherRecipient]
    const racers = await Promise.all(pinners.map((each) => each.pin(folder, { encryptTo: both.reverse().slice() })))
    expect(racers[0].id).toBe(racers[1].id)
    writeTree({ 'secret-name.txt': 'other words' }, folder)
    await pinner.pin(folder, { encryptTo })
    expect(new Set((await listOf(pinner.list())).map(({ cid }) => cid)).size).toBe(3)
    expect(a.count('put')).toBe(3)
  })

  it('encrypts anew once the ciphertext is gone', async () => {
    const pinner = await openPinner(await newHome())
    const { cid } = await pinner.pin(Buffer.from('x'), { encryptTo })
    await pinner.unpin(cid)
    await pinner.gc()
    const again = await pinner.pin(Buffer.from('x'), { encryptTo })
    expect(again.cid).not.toBe(cid)
    expect(String(await collect(pinner.get(again.cid, { identity })))).toBe('x')
  })
})

describe('the commands', () => {
  it('take keys from files as editors write them, and print nothing of their own', async () => {
    const cwd = writeTree({
      'a.txt': 'hello',
      to: `\ufeff# the team\r\n\r\n${encryptTo} \r\n`,
      key: Buffer.from(`\ufeff# mine\r\n${identity}\r\n`, 'utf16le'),
    })
    const home = temporaryFolder()
    const pinned = await runCli(['pin', 'a.txt', '--encrypt-to', 'to'], { home, cwd })
    expect(pinned.stderr).not.toMatch(/Experimental/)
    const got = await runCli(['get', pinned.stdout.trim(), '--identity', 'key'], { home, cwd })
    expect(got).toMatchObject({ code: 0, stdout: 'hello', stderr: '' })
  })

  it('refuse what cannot be done, as wrong usage', async () => {
    const path = fileWith('x')
    const cid = String(await computeCid(path))
    for (const [args, message] of [
      [['pin', cid, '--encrypt-to', encryptTo], /cannot be encrypted/],
      [['pin', '--car', path, '--passphrase'], /cannot be encrypted/],
      [['pin', path, '--passphrase'], /no terminal/],
      [['get', cid, '--identity', identity], /takes a file/],
    ]) {
      const { code, stderr } = await runCli(args, { env: { CARPIN_PASSPHRASE: '' } })
      expect({ code, stderr }).toEqual({ code: 2, stderr: expect.stringMatching(message) })
      expect(stderr).not.toContain(identity)
    }
  })
})

describe.skipIf(!ageBin)('with the real age', () => {
  it('decrypts what age encrypted', async () => {
    const pinner = await openPinner()
    const { cid } = await pinner.pin(execFileSync(ageBin, ['-r', encryptTo], { input: seededBytes(200_000) }))
    expect((await collect(pinner.get(cid, { identity }))).equals(seededBytes(200_000))).toBe(true)
  })

  // age takes a passphrase only from a terminal, which util-linux's `script` provides.
  const hasScript = process.platform === 'linux' && spawnSync('script', ['--version']).status === 0
  it.skipIf(!hasScript)('has age decrypt a pin made with a passphrase', async () => {
    const [home, cwd] = [temporaryFolder(), writeTree({ phrase: 'open sesame\r\n' })]
    const { stdout } = await runCli(['pin', '-', '--passphrase-file', 'phrase'], { home, cwd, input: 'hello' })
    await runCli(['get', stdout.trim(), '-o', 'sealed'], { home, cwd })
    const env = { ...process.env, AGE: ageBin }
    execFileSync('script', ['-qec', '"$AGE" -d -o plain sealed', '/dev/null'], { cwd, env, input: 'open sesame\n' })
    expect(readFileSync(join(cwd, 'plain'), 'utf8')).toBe('hello')
    const got = await runCli(['get', stdout.trim(), '--passphrase'], {
      home,
      env: { CARPIN_PASSPHRASE: 'open sesame' },
    })
    expect(got.stdout).toBe('hello')
  })

  it.skipIf(!kuboBin)('has age decrypt what Kubo holds, after a crash in mid-upload', async ({ onTestFinished }) => {
    const kubo = await startKubo()
    onTestFinished(() => kubo.stop())
    const node = await startDouble('kubo', kubo)
    onTestFinished(() => node.stop())
    const home = writeTree({ 'carpin.json': JSON.stringify({ providers: { node: node.config } }) })
    const folder = writeTree(tree)
    const decrypted = async (cid) => {
      const reply = await kubo.rpc('cat', { arg: String(cid) })
      return execFileSync(ageBin, ['-d', '-i', keyFile], { input: await collect(reply.body), maxBuffer: 2 ** 24 })
    }

    const before = await node.roots()
    const pause = node.inject('pause', { on: 'upload', afterBytes: 100_000 })
    const doomed = spawnCli(['pin', folder, '--encrypt-to', encryptTo], { home })
    await pause.reached
    doomed.child.kill('SIGKILL')
    await doomed.done
    node.clearFaults()
    expectNoneOf(home, ['secret-name', 'secret words'])
    const listed = await runCli(['ls', '--json'], { home })
    const cid = (await runCli(['pin', folder, '--encrypt-to', encryptTo], { home })).stdout.trim()
    expect(listed.stdout).toContain(cid)
    expect((await node.roots()).filter((root) => !before.includes(root))).toEqual([cid])

    const [plain] = await unpack(await decrypted(cid), { output: newPath() })
    expect(plain.cid).toBe(String(await computeCid(folder)))
    const body = new FormData()
    body.append('file', new Blob([await decrypted(cid)]))
    const imported = await kubo.rpc('dag/import', {}, { body })
    expect(JSON.parse(await imported.text())).toEqual({ Root: { Cid: { '/': plain.cid }, PinErrorMsg: '' } })
    const file = await runCli(['pin', join(folder, 'secret-name.txt'), '--encrypt-to', encryptTo], { home })
    expect(String(await decrypted(parseCid(file.stdout.trim())))).toBe('secret words')

    const output = newPath()
    const wrong = await runCli(['get', cid, '-i', '-', '-o', output], { home, input: otherIdentity })
    expect([wrong.code, existsSync(output)]).toEqual([1, false])
    expect((await runCli(['get', cid, '-i', keyFile, '-o', output], { home })).code).toBe(0)
    expect(String(await computeCid(output))).toBe(plain.cid)
  })
})
