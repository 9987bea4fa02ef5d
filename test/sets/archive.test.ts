import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { computeCid, parseCid, readArchiveHistory, validateArchive } from '@carpin/core'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { manyCids } from '../doubles/cars.js'
import { runCli } from '../support/cli.js'
import { seededBytes, temporaryFolder, writeTree } from '../support/files.js'
import { kuboBin, startKubo } from '../support/kubo.js'
import { openPinner } from '../support/pinner.js'
import { addTo, artifactFile, gitRepository, pinnedIn, savedOnWindows } from './support.js'

const cids = (await manyCids(8)).map(String)

/** One artifact is renamed, one deleted, and one broken for a while. */
function eventfulRepository([first, second, deleted, before, invalid, after]) {
  const repo = gitRepository()
  repo.commit({
    'artifacts/old-name.md': artifactFile({ 'scan.pdf': first }),
    'artifacts/deleted.md': artifactFile({ 'gone.txt': deleted }),
    'artifacts/broken.md': artifactFile({ 'text.txt': before }),
    'artifacts/nested/no.md': artifactFile({ 'no.txt': cids[7] }),
    'README.md': artifactFile({ 'no.txt': cids[7] }),
  })
  repo.git('mv', 'artifacts/old-name.md', 'artifacts/new name é.md')
  repo.commit({ 'artifacts/broken.md': '---\ntitle: "open\nfiles: [\n---\n' })
  rmSync(join(repo.folder, 'artifacts/deleted.md'))
  repo.commit({ 'artifacts/broken.md': `---\nfiles:\n  - cid: ${invalid}\n  - cid: nonsense\n---\n` })
  repo.head = repo.commit({
    'artifacts/new name é.md': artifactFile({ 'scan.pdf': second }),
    'artifacts/broken.md': savedOnWindows(artifactFile({ 'text.txt': after })),
  })
  return repo
}

describe('history', () => {
  it('gives every CID that a renamed, a deleted and a once-broken artifact ever named', async () => {
    const repo = eventfulRepository(cids)
    const result = await readArchiveHistory({ repo: repo.folder })
    expect(result.cids.toSorted()).toEqual(cids.slice(0, 6).toSorted())
    expect(result.warnings).toEqual([expect.stringContaining('Skipped 1 version')])
    expect(
      result.artifacts
        .map(({ slug }) => slug)
        .sort()
        .join(),
    ).toBe('broken,broken,broken,deleted,new name é,new name é,old-name')

    const { stdout, code } = await runCli(['archive', '--mode', 'history', '--output', 'artifacts'], {
      cwd: repo.folder,
    })
    expect(code).toBe(0)
    const { root, artifacts } = JSON.parse(stdout)
    expect(root).toBeNull()
    expect(artifacts.find(({ slug }) => slug === 'broken')).toEqual({
      path: 'artifacts/broken.md',
      slug: 'broken',
      commit: { rev: repo.head, date: '2022-05-14T10:00:00Z' },
      entry: {
        ...{ version: 2, title: 'A title', description: 'Café', longDescription: null, fromYear: 1972, toYear: null },
        files: [{ name: 'Scan', mediaType: null, filename: 'text.txt', cid: cids[5] }],
        ...{ links: [], people: [], identities: [], decades: [1970], aliases: [] },
      },
    })
  })

  it('sees a merged branch whose change was undone, and a version made in a merge', async () => {
    const repo = gitRepository()
    const version = (index) => ({ 'a[1]/x.md': artifactFile({ 'x.txt': cids[index] }) })
    repo.commit(version(0))
    repo.git('checkout', '-b', 'side')
    repo.commit(version(1))
    repo.commit(version(0))
    repo.git('checkout', 'main')
    repo.git('merge', '--no-ff', 'side', '-m', 'Merge')
    repo.git('checkout', 'side')
    repo.commit({ 'a[1]/y.md': artifactFile({ 'y.txt': cids[2] }) })
    repo.git('checkout', '--detach', 'main')
    repo.git('merge', '--no-commit', '--no-ff', 'side')
    repo.commit(version(3))
    for (const where of [
      { repo: repo.folder, path: './a[1]/' },
      { repo: join(repo.folder, 'a[1]'), path: '.' },
    ]) {
      const result = await readArchiveHistory(where)
      expect(result.cids.toSorted()).toEqual(cids.slice(0, 4).toSorted())
      expect(result.artifacts).toHaveLength(5)
    }
  })

  it('gives one CID for each multihash', async () => {
    const v0 = 'QmXMSyJvaz912Wi6533MegwUn4mJ4kQikaBZpAdeFwoWkj'
    const repo = gitRepository()
    repo.commit({ 'artifacts/a.md': artifactFile({ 'a.txt': v0, 'b.txt': parseCid(v0).toV1() }) })
    expect((await readArchiveHistory({ repo: repo.folder })).cids).toEqual([v0])
  })

  it('warns of a shallow clone, and refuses what is no repository', async () => {
    const repo = eventfulRepository(cids)
    const clone = temporaryFolder()
    repo.git('clone', '--depth=1', pathToFileURL(repo.folder).href, clone)
    const { warnings, artifacts } = await readArchiveHistory({ repo: clone })
    expect([warnings, artifacts.length]).toEqual([[expect.stringContaining('shallow clone')], 2])
    await expect(readArchiveHistory({ repo: temporaryFolder() })).rejects.toThrow('Cannot read the history of')
    await expect(readArchiveHistory({ repo: clone, path: '..' })).rejects.toThrow('outside the repository')
  })
})

describe('validation', () => {
  const valid = artifactFile({ 'a.txt': cids[0] })

  it('reads a file the same as Windows saves it', async () => {
    const repo = writeTree({ 'artifacts/a.md': valid, 'artifacts/b.md': savedOnWindows(valid) })
    const { artifacts, problems } = await validateArchive({ repo })
    expect(problems).toEqual([])
    expect(artifacts[1]).toEqual({ ...artifacts[0], path: 'artifacts/b.md', slug: 'b', commit: null })
  })

  it.each([
    [cids[0], 'nonsense', 8, 'files[0].cid', 'is not a CID'],
    ['a.txt', 'a', 7, 'files[0].filename', 'must be a file name with an extension'],
    ['A title', '""', 3, 'title', 'is empty'],
    ['title: A title\n', '', 2, 'title', 'is missing'],
    ['1972', 'soon', 9, 'fromYear', 'must be a whole number'],
    ['1972', '1972\ntoYear: 1960', 10, 'toYear', 'comes before fromYear'],
    ['1972', '1972\npeeple: []', 10, 'peeple', 'is not a known field; did you mean people?'],
    ['1972', '1972\npeople:\n  - x\n  - x', 12, 'people[1]', 'is in the list twice'],
    ['1972', '1972\nlinks:\n  - name: x\n    url: http://example.com', 12, 'links[0].url', 'must be an https URL'],
    ['[1970]', '[1975]', 10, 'decades[0]', 'must be a decade such as 1970'],
    ['[1970]', '[1970, 1990]', 10, 'decades[1]', 'is outside fromYear to toYear'],
    ['[1970]', '[1980, 1970]\ntoYear: 1985', 10, 'decades[1]', 'is out of order'],
    [/files:.*(?=fromYear)/s, '', 2, 'files', 'and links cannot both be empty'],
    ['1972', '1972\ntitle: again', 10, '', 'this key appears twice'],
    ['---\nversion', 'version', 1, '', 'it has no front matter between two lines of ---'],
  ])('gives file, line and field when %s becomes %j', async (from, to, line, field, message) => {
    const { problems } = await validateArchive({ repo: writeTree({ 'artifacts/a.md': valid.replace(from, to) }) })
    expect(problems).toEqual([{ file: 'artifacts/a.md', line, field, message }])
  })

  it('exits 1 on a bad file, and takes another schema', async () => {
    const schema = { $schema: 'https://json-schema.org/draft/2020-12/schema', properties: { rating: { maximum: 5 } } }
    const cwd = writeTree({
      'works/a.md': '\n---\nrating: 4\n---\n',
      'works/b.md': '\n---\nrating: 9\n---\n',
      'schema.json': JSON.stringify(schema),
    })
    expect(await runCli(['archive', '--path', 'works', '--schema', 'schema.json'], { cwd })).toMatchObject({
      code: 1,
      stderr: 'works/b.md:3: rating must be <= 5\n',
      stdout: '1 problem in 1 file.\n',
    })
  })
})

describe.skipIf(!kuboBin)('pinning an archive', () => {
  let source
  let target
  beforeAll(async () => {
    ;[source, target] = await Promise.all([startKubo(), startKubo()])
  })
  afterAll(() => Promise.all([source?.stop(), target?.stop()]))

  it('pins all that history named, and a folder of the latest files', async () => {
    const contents = [0, 1, 2, 3, 4, 5].map((index) => seededBytes(index === 1 ? 600_000 : 100, index))
    const named = await Promise.all(contents.map((bytes) => addTo(source, bytes)))
    const repo = eventfulRepository(named).folder
    const providers = { node: { type: 'kubo', url: target.url } }
    const pinner = await openPinner({ gateways: [source.gateway], providers, profile: 'unixfs-v0-2015' })
    const latest = writeTree({ 'new name é/scan.pdf': contents[1], 'broken/text.txt': contents[5] })
    const root = String(await computeCid(latest, { profile: 'unixfs-v0-2015' }))

    expect(await pinner.pinArchive({ repo, dryRun: true })).toMatchObject({ root, sync: { applied: false } })
    expect(await pinnedIn(target, root, ...named)).not.toContain(true)
    expect(await pinner.pinArchive({ repo })).toMatchObject({ root, sync: { ok: true } })
    expect(await pinnedIn(target, root, ...named)).not.toContain(false)
    expect(await pinner.pinArchive({ repo })).toMatchObject({ root, sync: { steps: [], unchanged: 7 } })
  })
})
