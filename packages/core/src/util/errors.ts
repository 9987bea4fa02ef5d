/** What went wrong, for programs. Codes are stable; messages are for people and may change. */
export type ErrorCode =
  | 'invalid_argument'
  | 'invalid_config'
  /** A list, set or other document that does not parse or breaks its schema. */
  | 'invalid_input'
  | 'invalid_car'
  /** Bytes that do not hash to their CID, or do not decode under its codec. */
  | 'invalid_block'
  | 'invalid_signature'
  | 'incomplete_dag'
  | 'input_changed'
  | 'decryption_failed'
  | 'not_found'
  | 'already_exists'
  | 'unsupported'
  | 'limit_exceeded'
  | 'newer_format'
  | 'busy'
  | 'io_error'
  | 'no_space'
  | 'unauthorized'
  | 'forbidden'
  | 'quota_exceeded'
  | 'rate_limited'
  | 'unreachable'
  | 'timeout'
  /** The other side answered, and refused or failed. */
  | 'remote_error'
  | 'root_mismatch'
  /** No source gave the content. */
  | 'unretrievable'
  | 'aborted'
  | 'internal'

export interface CarpinErrorOptions {
  /** The next step for the user. */
  hint?: string | undefined
  /** Whether the same call may succeed later. Implied by `retryAfterMs`. */
  retryable?: boolean | undefined
  retryAfterMs?: number | undefined
  cause?: unknown
}

/** The one error shape. Its message names the thing and the cause. */
export class CarpinError extends Error {
  override readonly name = 'CarpinError'
  readonly code: ErrorCode
  readonly hint: string | undefined
  readonly retryable: boolean
  readonly retryAfterMs: number | undefined

  constructor(code: ErrorCode, message: string, options: CarpinErrorOptions = {}) {
    super(message, options.cause === undefined ? {} : { cause: options.cause })
    this.code = code
    this.hint = options.hint
    this.retryable = options.retryable ?? options.retryAfterMs !== undefined
    this.retryAfterMs = options.retryAfterMs
  }
}

/** Node's `code` of an error, such as ENOENT. */
export function systemCode(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined
}

const systemErrors: Record<string, readonly [ErrorCode, string, string?]> = {
  ENOENT: ['not_found', 'no such file or folder'],
  EEXIST: ['already_exists', 'it already exists'],
  EACCES: ['io_error', 'permission denied', 'Check its owner and mode.'],
  EPERM: ['io_error', 'permission denied', 'Check its owner and mode.'],
  EISDIR: ['io_error', 'it is a folder'],
  ENOTDIR: ['io_error', 'part of the path is not a folder'],
  ELOOP: ['io_error', 'its symlinks form a loop'],
  ENAMETOOLONG: ['io_error', 'the name is too long'],
  EMFILE: ['io_error', 'too many files are open', 'Raise the limit, as with "ulimit -n 1024".'],
  EROFS: ['io_error', 'the file system is read-only'],
  ENOSPC: ['no_space', 'the disk is full', 'Free some space, or run "carpin gc".'],
  EDQUOT: ['no_space', 'the disk quota is used up', 'Free some space, or run "carpin gc".'],
  SQLITE_FULL: ['no_space', 'the disk is full', 'Free some space, or run "carpin gc".'],
}

/** Gives any thrown value the one shape. `doing`, such as "Cannot read a.txt", leads the message of a foreign error. */
export function toCarpinError(error: unknown, doing?: string): CarpinError {
  if (error instanceof CarpinError) return error
  const lead = (reason: string): string => (doing ? `${doing}: ${reason}` : reason)
  if (!(error instanceof Error)) return new CarpinError('internal', lead(String(error)))
  if (error.name === 'AbortError') return new CarpinError('aborted', lead('stopped on request'), { cause: error })
  if (error.name === 'TimeoutError') return new CarpinError('timeout', lead('timed out'), { cause: error })
  const known = systemErrors[systemCode(error) ?? '']
  if (!known)
    return new CarpinError('syscall' in error ? 'io_error' : 'internal', lead(error.message), { cause: error })
  const [code, reason, hint] = known
  const subject = doing ?? ('path' in error ? String(error.path) : undefined)
  return new CarpinError(code, subject ? `${subject}: ${reason}` : reason, { hint, cause: error })
}

/** For `catch`, where a call leaves the library. */
export function rethrow(error: unknown): never {
  throw toCarpinError(error)
}

export const hasCode = (error: unknown, ...codes: ErrorCode[]): error is CarpinError =>
  error instanceof CarpinError && codes.includes(error.code)

/** Gives undefined in place of an error with this code. */
export async function unless<T>(code: ErrorCode, work: Promise<T>): Promise<T | undefined> {
  try {
    return await work
  } catch (error) {
    if (hasCode(error, code)) return undefined
    throw error
  }
}
