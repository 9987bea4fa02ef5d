import { type Limits, tooDeep } from './limits.ts'
import { type FileNode, type Loaded, loadNode, malformed, refuseFlawed } from './node.ts'
import { type Blocks, chained, entityOf, type Goal, placeOf, type Wanted } from './wanted.ts'

export interface Span {
  start: number
  end: number
}

/** The chunks directly under a block of a file, in pages, each with its place in the whole file. */
export function* chunksOf({ wanted, node }: Loaded<FileNode>, goal: Goal): Generator<(Wanted & { span: Span })[]> {
  let end = (wanted.span?.start ?? 0) + node.data.length
  let index = 0
  for (const page of node.links.pages()) {
    yield page.map((link) => {
      const start = end
      end += node.linkSizes[index++] ?? 0
      return { cid: link.Hash, goal, parent: wanted, size: link.Tsize, span: { start, end } }
    })
  }
}

/** Those that hold any byte of `range`. The goal of each is the rest of the range, so a read resumes from it. */
export function* chunksWithin(file: Loaded<FileNode>, range: Span): Generator<Wanted, void> {
  for (const page of chunksOf(file, file.wanted.goal)) {
    if ((page[0]?.span.start ?? 0) >= range.end) return
    const chunks = page.filter(({ span }) => Math.max(span.start, range.start) < Math.min(span.end, range.end))
    for (const chunk of chunks) {
      const bytes = { from: Math.max(chunk.span.start, range.start), to: range.end - 1 }
      chunk.goal = { path: [], scope: 'entity', bytes }
    }
    yield* chained(chunks)
  }
}

/** Streams exactly the bytes of `range`, which lies within the file, or throws. */
export async function* readFile(
  blocks: Blocks,
  file: Loaded<FileNode>,
  range: Span,
  limits: Limits,
): AsyncGenerator<Uint8Array> {
  const levels: Generator<Wanted, void>[] = []
  for (let part = file; ; ) {
    const offset = part.wanted.span?.start ?? 0
    const bytes = part.node.data.subarray(Math.max(0, range.start - offset), Math.max(0, range.end - offset))
    if (bytes.length > 0) yield bytes
    if (part.node.links.length > 0) levels.push(chunksWithin(part, range))
    if (levels.length > limits.maxDepth) throw tooDeep(placeOf(file.wanted), limits)

    let chunk = levels.at(-1)?.next().value
    while (!chunk && levels.pop()) chunk = levels.at(-1)?.next().value
    if (!chunk) return
    part = checkedChunk(await loadNode(blocks, chunk))
  }
}

/** Ranges and lengths are worked out from the sizes that parents give, so each must be true. */
function checkedChunk({ wanted, node }: Loaded): Loaded<FileNode> {
  const claimed = wanted.span ? wanted.span.end - wanted.span.start : 0
  refuseFlawed({ wanted, node })
  if (node.type !== 'file') throw malformed(entityOf(wanted), `its part ${wanted.cid} is not file data`)
  if (node.size === claimed) return { wanted, node }
  throw malformed(entityOf(wanted), `its part ${wanted.cid} has ${node.size} bytes, not the ${claimed} that it claims`)
}
