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
