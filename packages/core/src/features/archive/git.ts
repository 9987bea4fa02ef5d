import { spawn } from 'node:child_process'
import { CarpinError, systemCode } from '../../util/errors.ts'

/** Streams git's output, and throws what git said if it fails. No shell is involved. */
export async function* git(repo: string, args: string[], signal: AbortSignal | undefined): AsyncGenerator<Buffer> {
  signal?.throwIfAborted()
  const child = spawn('git', ['-C', repo, ...args], { stdio: ['ignore', 'pipe', 'pipe'], signal })
  let complaint = ''
  child.stderr.on('data', (chunk: Buffer) => {
    complaint = (complaint + chunk).slice(0, 2000)
  })
  const ended = new Promise<Error | number | null>((resolve) => child.on('error', resolve).on('close', resolve))
  try {
    yield* child.stdout
    const outcome = await ended
    signal?.throwIfAborted()
    if (systemCode(outcome) === 'ENOENT') {
      throw new CarpinError('unsupported', 'Cannot read the history: git was not found', { hint: 'Install git.' })
    }
    if (outcome === 0) return
    const [reason] = (outcome instanceof Error ? outcome.message : complaint).replace(/^fatal: /, '').split('\n')
    throw new CarpinError('invalid_input', `Cannot read the history of ${repo}: ${reason}`, {
      hint: 'It must be a git repository with at least one commit.',
    })
  } finally {
    child.kill()
  }
}

export async function gitText(repo: string, args: string[], signal: AbortSignal | undefined): Promise<string> {
  const chunks: Buffer[] = []
  for await (const chunk of git(repo, args, signal)) chunks.push(chunk)
  return Buffer.concat(chunks).toString()
}

/** From the stream of `git fast-export --show-original-ids`, which has commits and file contents in one. */
export type ExportEvent =
  | { kind: 'blob'; mark: string; oid: string; bytes: Buffer }
  | { kind: 'file'; mark: string; path: string; commit: ExportedCommit }

export interface ExportedCommit {
  oid: string
  /** The committer's, in seconds since 1970. */
  time: number
  isMerge: boolean
}

const escapes: Record<string, string> = { a: '\x07', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' }

/** A path with unusual bytes is quoted as in C. `text` has one character for each byte. */
function decodePath(text: string): string {
  const unescaped = (_: string, code: string): string =>
    code.length === 3 ? String.fromCharCode(Number.parseInt(code, 8)) : (escapes[code] ?? code)
  const bytes = text.startsWith('"') ? text.slice(1, -1).replace(/\\([0-7]{3}|.)/g, unescaped) : text
  return Buffer.from(bytes, 'latin1').toString()
}

/** Gives each blob, cut to `maxBlobSize`, and each regular file that a commit adds or changes. */
export async function* parseFastExport(
  chunks: AsyncIterable<Buffer>,
  maxBlobSize: number,
): AsyncGenerator<ExportEvent> {
  let commit: ExportedCommit | undefined
  let [mark, oid] = ['', '']
  let data: { left: number; kept: Buffer[]; room: number } | undefined
  let rest: Buffer = Buffer.alloc(0)

  for await (const chunk of chunks) {
    rest = rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk
    for (;;) {
      if (data) {
        const piece = rest.subarray(0, data.left)
        rest = rest.subarray(piece.length)
        if (data.room > 0) data.kept.push(piece.subarray(0, data.room))
        data.room -= piece.length
        data.left -= piece.length
        if (data.left > 0) break
        if (!commit) yield { kind: 'blob', mark, oid, bytes: Buffer.concat(data.kept) }
        data = undefined
      }
      const end = rest.indexOf(0x0a)
      if (end < 0) break
      const line = rest.toString('latin1', 0, end)
      rest = rest.subarray(end + 1)
      const [command, first = '', second = '', ...others] = line.split(' ')
      if (command === 'blob') commit = undefined
      else if (command === 'commit') commit = { oid: '', time: 0, isMerge: false }
      else if (command === 'data') data = { left: Number(first), kept: [], room: commit ? 0 : maxBlobSize }
      else if (command === 'mark') mark = first
      else if (!commit) oid = command === 'original-oid' ? first : oid
      else if (command === 'original-oid') commit.oid = first
      else if (command === 'committer') commit.time = Number(/> (-?\d+) \S+$/.exec(line)?.[1] ?? 0)
      else if (command === 'merge') commit.isMerge = true
      else if (command === 'M' && first.startsWith('100')) {
        yield { kind: 'file', mark: second, path: decodePath(others.join(' ')), commit }
      }
    }
  }
}
