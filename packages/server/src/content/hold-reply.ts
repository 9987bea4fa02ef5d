import type { FastifyReply } from 'fastify'
import { longestTimer } from '../context/activity.ts'
import type { ServerContext } from '../context/context.ts'
import { alwaysGranted, Claim, weightOfReply } from '../context/memory.ts'
import { breakOff } from '../http/http2.ts'

/** A claim that lasts until the reply has been read, or its client has left. */
function claimOf({ raw, request }: FastifyReply): Claim {
  const { socket } = request.raw
  const memory = new Claim()
  const release = (): void => {
    memory.release()
    socket.off('close', release)
  }
  raw.once('close', release)
  // A reply that waits behind another on its connection is not told when that closes.
  socket.on('close', release)
  if (socket.destroyed) release()
  return memory
}

/**
 * A body that is sent whole stays in memory until its client has read it, or stalls. Throws `busy` if there is none,
 * unless it may `overdraw`.
 */
export function holdReply(
  { settings }: ServerContext,
  reply: FastifyReply,
  bytes: number,
  take: 'add' | 'overdraw' = 'add',
): void {
  const { raw, request } = reply
  if (bytes <= alwaysGranted || request.method === 'HEAD' || request.raw.socket.destroyed) return
  claimOf(reply)[take](weightOfReply(bytes))
  raw.setTimeout(Math.min(settings.limits.downloadTimeout, longestTimer), () => breakOff(request.raw, raw))
}
