import type { PinOptions } from '@carpin/core'
import type { FastifyRequest } from 'fastify'
import type { ServerContext } from '../context.ts'

/** The terms on which a caller may add content. */
export interface Admission {
  /** Goes into each pin that the request makes. */
  want: Pick<PinOptions, 'owner' | 'maxSize'>
  /** Awaited for each chunk of the body as it arrives. It may throw to stop the upload. */
  onBytes?(count: number): void | Promise<void>
}

/** Every `/upload`, and every `?pin=true`, runs inside this. By the time `add` ends, its pins are in the ledger. */
export function admit<T>(
  _context: ServerContext,
  request: FastifyRequest,
  add: (admission: Admission) => Promise<T>,
): Promise<T> {
  return add({ want: { owner: request.caller.owner } })
}
