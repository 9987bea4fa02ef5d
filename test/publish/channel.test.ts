import { execFile } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { Readable } from 'node:stream'
import { promisify } from 'node:util'
import { generateIdentity, identityToRecipient } from 'age-encryption'
import { expect, test } from 'vitest'
import { pinnedIn } from '../sets/support.js'
import { cliPath, deadGateway } from '../support/cli.js'
import { temporaryFolder, writeTree } from '../support/files.js'
import { kuboBin, startKubo } from '../support/kubo.js'
import { parsePage, section } from '../support/manual.js'
import { openPinner } from '../support/pinner.js'
import { startIpnsRouter } from './router.js'
import { forTest } from './support.js'

const blocksOf = (heading) => parsePage(section('docs/channels.md', heading)).blocks.map(({ code }) => code)

test.skipIf(!kuboBin || process.platform === 'win32')("the manual's private channel", async () => {
  const [kubo, router] = await Promise.all([forTest(startKubo()), forTest(startIpnsRouter())])
  const [publishers, , publish] = blocksOf('## Publishing')
  const [read] = blocksOf('## Reading')
  const [mirror] = blocksOf('## Mirroring')
  const shared = { PATH: process.env.PATH, CARPIN_ROUTERS: router.url, CARPIN_INDEXERS: deadGateway, CHANNEL: '' }

  async function person(files = {}) {
    const identity = await generateIdentity()
    const cwd = writeTree({ 'key.txt': identity, ...files })
    const env = { CARPIN_HOME: temporaryFolder(), CARPIN_GATEWAYS: kubo.gateway }
    const run = (code) =>
      promisify(execFile)('sh', ['-ec', `carpin() { '${process.execPath}' '${cliPath}' "$@"; }\n${code}`], {
        cwd,
        env: { ...shared, ...env },
      })
    const notes = (folder) => readFileSync(join(cwd, folder, 'notes.txt'), 'utf8')
    return { cwd, run, notes, recipient: await identityToRecipient(identity) }
  }
  const owner = await person({ 'carpin.yaml': `${publishers}providers:\n  node: { type: kubo, url: "${kubo.url}" }\n` })
  const [ann, bob] = [await person(), await person()]
  async function release(text, readers, code = publish) {
    const lines = readers.map(({ recipient }) => `# A reader\n${recipient}  # since May\r\n`)
    writeTree({ 'papers/notes.txt': text, 'readers.txt': lines.join('') }, owner.cwd)
    const { stdout, stderr } = await owner.run(code)
    shared.CHANNEL = /ipns:\/\/k51\w+/.exec(stderr)[0]
    return stdout.trim()
  }

  const first = await release('one', [ann, bob])
  await Promise.all([bob.run(read), ann.run(mirror.split('\n')[0])])
  expect(bob.notes('papers')).toBe('one')
  expect(await release('one', [bob, ann])).toBe(first)

  const withoutBob = await release('one', [ann])
  expect(withoutBob).not.toBe(first)
  const refused = await bob.run(`rm -r papers\n${read}`).catch((error) => error)
  expect(refused).toMatchObject({ code: 1, stderr: expect.stringContaining(`Cannot decrypt ${withoutBob}`) })
  expect(existsSync(join(bob.cwd, 'papers'))).toBe(false)

  const newest = await release('two', [ann], publish.replace('--keep 3', '--keep 1'))
  expect(await pinnedIn(kubo, withoutBob, newest)).toEqual([true, true])
  // Her mirror has a pin that goes by the channel's address, and is behind by now.
  await ann.run(`${read}${mirror}`)
  expect(['papers', 'newest', 'before'].map(ann.notes)).toEqual(['two', 'two', 'one'])

  writeTree({ 'impostor.csv': `cid,name\n${first},${shared.CHANNEL}\n` }, ann.cwd)
  await ann.run('carpin sync impostor.csv\ncarpin get "$CHANNEL" --offline --identity key.txt -o ./again')
  expect(ann.notes('again')).toBe('two')
})

test('an empty version is not encrypted to replace the others', async () => {
  const pinner = await openPinner()
  const options = { name: 'papers', keep: 1, encryptTo: await identityToRecipient(await generateIdentity()) }
  const { cid } = await pinner.pin(writeTree({ 'notes.txt': 'one' }), options)
  const marked = writeTree({ mounted: '' })
  for (const empty of [temporaryFolder(), marked, join(marked, 'mounted'), Readable.from([]), { entries: [] }]) {
    await expect(pinner.pin(empty, options)).rejects.toThrow('The new version is empty')
  }
  expect(await pinner.versions('papers')).toMatchObject([{ cid }])
  expect(await pinner.pin(marked, { ...options, keep: undefined })).toMatchObject({ state: 'pinned' })
})
