import { isDeepStrictEqual } from 'node:util'
import { CID } from 'multiformats/cid'
import { code as rawCodec } from 'multiformats/codecs/raw'
import type { BlockSource } from '../../format/car/types.ts'
import type { PackSettings } from '../../format/unixfs/types.ts'
import type { Layout } from '../../format/unixfs/write/profiles.ts'
import type { TreeEntry } from '../../format/unixfs/write/tree.ts'
import { sameRoot } from '../../util/cid.ts'
import { toCarpinError } from '../../util/errors.ts'
import { type Candidate, candidatesFor } from './candidates.ts'
import type { Hasher } from './hasher.ts'
import { type Inference, infer } from './infer.ts'
import type { Survey } from './match.ts'
import { RemoteDag, type RemoteLink } from './remote.ts'
import { type Search, viewsOf, withoutDotFiles } from './search.ts'
import type { Difference, MatchResult } from './types.ts'

interface Inquiry {
  target: CID
  source: BlockSource
  signal: AbortSignal | undefined
  search: Search
  local: Survey
  /** Scans the input again, with modes or times. */
  survey(settings: PackSettings): Promise<Survey>
}

const respelledShown = 20

/** When no known settings match: reads the settings off the DAG and tries those, or else lists the differences. */
export async function consultDag({ target, source, signal, search, local, survey }: Inquiry): Promise<MatchResult> {
  const { tried } = search
  if (target.code === rawCodec) {
    const notes = ['It names one file of one chunk, whose bytes are not these.']
    return { matched: false, tried, differences: [{ path: '', kind: 'different' }], notes }
  }
  const dag = new RemoteDag(source, signal)
  try {
    const first = await infer(dag, target)
    const { tree, hasher } = Object.keys(first.metadata).length > 0 ? await survey(first.metadata) : local
    const wrapped = await wrappedIn(dag, target, tree)
    const common = { ...first.metadata, ...(wrapped && { wrap: wrapped.name === tree.name || wrapped.name }) }

    const found = await search.run(viewsOf(tree), first.choices, hasher, common)
    if (found) return { matched: true, ...found, tried }

    const compareUnder = async ({ choices, hidden, notes }: Inference): Promise<MatchResult> => {
      const view = hidden ? tree : withoutDotFiles(tree)
      const [best] = candidatesFor(view, choices) as [Candidate]
      const inferred = search.withIgnored({ ...best.settings, ...(hidden && { hidden }), ...common })
      const { differences, respelled } = await compare(
        { tree: view, layout: best.layout, hasher },
        dag,
        wrapped?.cid ?? target,
      )
      notes.push(...respelled.slice(0, respelledShown))
      if (differences.length === 0) {
        notes.push('The files are the same. Only the folders differ: in their sharding, modes, times or encoding.')
      }
      return { matched: false, tried, inferred, differences, notes }
    }
    const outcome = await compareUnder(first)
    // Comparing opens more folders, which may show dot files or the shard rule.
    const second = await infer(dag, target)
    return isDeepStrictEqual([first.choices, first.hidden], [second.choices, second.hidden])
      ? outcome
      : await compareUnder(second)
  } catch (error) {
    signal?.throwIfAborted()
    const { message, hint } = toCarpinError(error)
    return { matched: false, tried, notes: [`The DAG could not be compared: ${message}${hint ? `\n${hint}` : ''}`] }
  }
}

/** The root's only entry, if that seems to be the input itself. */
async function wrappedIn(dag: RemoteDag, root: CID, tree: TreeEntry): Promise<RemoteLink | undefined> {
  const [only, another] = (await dag.folder(root))?.entries ?? []
  if (!only || another) return undefined
  if (tree.kind !== 'folder') return only
  if (tree.entries.some(({ name }) => name === only.name)) return undefined
  return (await dag.folder(only.cid)) && only
}

const formOf = (name: string): string => ['NFC', 'NFD'].find((form) => name === name.normalize(form)) ?? 'mixed'

/** Lists where a tree and a DAG differ. Only folders whose CIDs differ are opened. */
async function compare(
  local: { tree: TreeEntry; layout: Layout; hasher: Hasher },
  dag: RemoteDag,
  root: CID,
): Promise<{ differences: Difference[]; respelled: string[] }> {
  const respelled: string[] = []
  const differences: Difference[] = []
  const pending = [{ path: '', entry: local.tree, cid: root }]
  for (const { path, entry, cid } of pending) {
    if (sameRoot(CID.decode((await local.hasher.linkTo(entry, local.layout)).cid), cid)) continue
    const folder = entry.kind === 'folder' ? await dag.folder(cid) : undefined
    if (entry.kind !== 'folder' || !folder) {
      differences.push({ path, kind: 'different' })
      continue
    }
    const pathOf = (name: string): string => (path ? `${path}/${name}` : name)
    const ours = new Map(entry.entries.map((inner) => [inner.name, inner]))
    const theirNames = new Set(folder.entries.map(({ name }) => name))
    const unpaired = entry.entries.filter(({ name }) => !theirNames.has(name))
    const byForm = new Map(unpaired.map(({ name }) => [name.normalize(), name]))
    for (const theirs of folder.entries) {
      const inner = ours.get(theirs.name) ?? ours.get(byForm.get(theirs.name.normalize()) ?? theirs.name)
      if (!inner) {
        differences.push({ path: pathOf(theirs.name), kind: 'missing' })
        continue
      }
      ours.delete(inner.name)
      pending.push({ path: pathOf(inner.name), entry: inner, cid: theirs.cid })
      if (inner.name === theirs.name) continue
      differences.push({ path: pathOf(theirs.name), kind: 'different' })
      const forms = `${formOf(inner.name)} here, and ${formOf(theirs.name)} in the DAG`
      respelled.push(`The name ${pathOf(theirs.name)} differs only in its Unicode form: ${forms}. Rename it to match.`)
    }
    for (const name of ours.keys()) differences.push({ path: pathOf(name), kind: 'extra' })
  }
  return { differences: differences.sort((a, b) => (a.path < b.path ? -1 : 1)), respelled }
}
