import type { PinOptions } from '@carpin/core'
import type { WantDetails } from '@carpin/core/internal'
import type { FastifyRequest } from 'fastify'
import type { ServerContext } from '../context/context.ts'
import { hasBody } from '../http/body.ts'

/** The terms on which a caller may add content. */
export interface Admission {
  /** Goes into each pin that the request makes. */
  want: Pick<PinOptions, 'owner' | 'maxSize'> & Pick<WantDetails, 'reservation'>
  /** Awaited for each chunk of the body as it arrives. It may throw to stop the upload. */
  onBytes?(count: number): void | Promise<void>
}

/** Every `/upload`, and every `?pin=true`, runs inside this. By the time `add` ends, its pins are in the ledger. */
export function admit<T>(
  { intake }: ServerContext,
  request: FastifyRequest,
  add: (admission: Admission) => Promise<T>,
): Promise<T> {
  const { owner, token, grant } = request.caller
  if (token?.quota === undefined && !grant) return add({ want: { owner } })
  const isUpload = !['GET', 'HEAD'].includes(request.method) && hasBody(request.raw)
  const declared = isUpload ? Number(request.headers['content-length'] ?? 0) : 0

  return intake.reserve(owner, declared, (reservation) => {
    let received = 0
    return add({
      want: { owner, reservation: reservation?.id, maxSize: isUpload ? undefined : reservation?.left },
      onBytes(count) {
        received += count
        return reservation?.cover(received)
      },
    })
  })
}
