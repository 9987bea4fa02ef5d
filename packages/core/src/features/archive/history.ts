import { realpathSync } from 'node:fs'
import { isAbsolute, posix, relative, resolve, sep } from 'node:path'
import { parse } from 'yaml'
import { isRecord } from '../../util/documents/problem.ts'
import { CarpinError } from '../../util/errors.ts'
import { decodeText } from '../../util/text.ts'
import { cidsOf, completeEntry, frontMatterOf, maxArtifactSize, slugOf } from './artifact.ts'
import { git, gitText, parseFastExport } from './git.ts'
import type { ArchiveOptions, ArchiveResult, Artifact } from './types.ts'

export interface History {
  result: ArchiveResult
  /** The absolute path of the folder of artifacts. */
  folder: string
  /** The artifacts that the last commit has, each in its last version that can be read. */
  latest(): Promise<Artifact[]>
}

const lastSecond = Date.UTC(9999, 11, 31) / 1000

/** One git process gives every commit and every version of every file, however long the history is. */
export async function readHistory({ repo = '.', path = 'artifacts', signal }: ArchiveOptions): Promise<History> {
  const { top, folder, isShallow } = await locate(resolve(repo), path, signal)
  // Without --full-history, git hides a merged branch whose changes were undone.
  const args = ['fast-export', '--show-original-ids', '--reencode=no', '--no-renames', '--full-history', 'HEAD']
  const glob = posix.join(folder.replace(/[*?[\]\\]/g, '\\$&'), '*.md')

  const blobs = new Map<string, { oid: string; entry: Artifact['entry'] | undefined }>()
  const versions = new Map<string, Artifact | undefined>()
  const artifacts: Artifact[] = []
  for await (const event of parseFastExport(git(top, [...args, '--', `:(glob)${glob}`], signal), maxArtifactSize)) {
    if (event.kind === 'blob') {
      blobs.set(event.mark, { oid: event.oid, entry: entryIn(event.bytes) })
      continue
    }
    const { path, commit } = event
    const { oid, entry } = blobs.get(event.mark) ?? {}
    // A merge repeats what its branch did, and has a version of its own only where it settled a conflict.
    if (commit.isMerge && versions.has(`${oid} ${path}`)) continue
    const date = new Date(Math.min(Math.max(commit.time, 0), lastSecond) * 1000).toISOString().replace('.000', '')
    const artifact = entry && { path, slug: slugOf(path), commit: { rev: commit.oid, date }, entry }
    versions.set(`${oid} ${path}`, artifact)
    if (artifact) artifacts.push(artifact)
  }
  artifacts.reverse()

  const skipped = [...versions.values()].filter((artifact) => !artifact).length
  const warnings = [
    isShallow &&
      'This is a shallow clone, so older history is hidden. Run "git fetch --unshallow", or check out with fetch-depth: 0.',
    skipped > 0 && `Skipped ${skipped} version(s) of artifact files whose front matter is not valid YAML.`,
    versions.size === 0 && `No commit has a file that matches ${glob}.`,
  ].filter((warning) => warning !== false)

  async function latest(): Promise<Artifact[]> {
    const listing = await gitText(top, ['--literal-pathspecs', 'ls-tree', '-z', 'HEAD', '--', `${folder}/`], signal)
    const newest = new Map(artifacts.toReversed().map((artifact) => [artifact.path, artifact]))
    return listing.split('\0').flatMap((line) => {
      const [, oid, path = ''] = /^\d+ blob (\w+)\t(.*)$/s.exec(line) ?? []
      return versions.get(`${oid} ${path}`) ?? newest.get(path) ?? []
    })
  }
  const result = { root: null, artifacts, cids: cidsOf(artifacts), problems: [], warnings }
  return { result, folder: resolve(top, folder), latest }
}

async function locate(
  repo: string,
  path: string,
  signal: AbortSignal | undefined,
): Promise<{ top: string; folder: string; isShallow: boolean }> {
  const facts = await gitText(repo, ['rev-parse', '--is-shallow-repository', '--show-prefix'], signal)
  const [shallow, prefix = ''] = facts.split('\n')
  const inRepo = relative(repo, resolve(repo, path))
  const folder = posix.join(prefix, inRepo.split(sep).join('/')).replace(/\/$/, '')
  if (isAbsolute(inRepo) || folder.split('/')[0] === '..') {
    throw new CarpinError('invalid_argument', `${path} is outside the repository ${repo}`)
  }
  const up = '../'.repeat(prefix.split('/').length - 1)
  return { top: resolve(realpathSync(repo), up), folder, isShallow: shallow === 'true' }
}

function entryIn(bytes: Buffer): Artifact['entry'] | undefined {
  try {
    const data: unknown = parse(frontMatterOf(decodeText(bytes)) ?? '', {
      merge: true,
      uniqueKeys: false,
      logLevel: 'error',
    })
    // The round trip refuses an alias that holds itself, which no output could show.
    return isRecord(data) ? completeEntry(JSON.parse(JSON.stringify(data))) : undefined
  } catch {
    return undefined
  }
}
