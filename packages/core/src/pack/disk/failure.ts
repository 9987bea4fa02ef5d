import { CarpinError, systemCode, toCarpinError } from '../../util/errors.ts'

/** Why a task could not read a path, in a form that can cross from a worker. */
export interface Failure {
  path: string
  code: string | undefined
  message: string
}

export const changedCode = 'CHANGED'

export function failureAt(path: string, error: unknown): { failure: Failure } {
  return { failure: { path, code: systemCode(error), message: error instanceof Error ? error.message : String(error) } }
}

/** The error for a path that was there when its folder was listed. */
export function errorOf({ path, code, message }: Failure): CarpinError {
  if (code === changedCode || code === 'ENOENT') {
    return new CarpinError('input_changed', `${path} ${code === 'ENOENT' ? 'vanished' : 'changed'} while it was read`, {
      hint: 'Try again when nothing is writing to it, or pack a snapshot.',
    })
  }
  return toCarpinError(Object.assign(new Error(message), { code, syscall: 'read' }), `Cannot read ${path}`)
}
