import { request } from '../../net/http.ts'
import type { PackOptions } from '../../pack/types.ts'
import { pinHeld, storeContent } from '../../pins/add.ts'
import type { Pin } from '../../pins/pin.ts'
import type { PinOptions } from '../../pins/types.ts'
import { withDeadline } from '../../util/abort.ts'
import { CarpinError } from '../../util/errors.ts'
import { formatDuration, formatSize, parseDuration, parseSize } from '../../util/units.ts'
import type { ServiceContext } from './context.ts'
import { FetchRoom } from './fetch-room.ts'
import { refusal } from './guard.ts'

const maxRedirects = 5

/** Streams a caller's URL into the store, within the address guard, the caps and the caller's quota. */
export function pinUrl(
  context: ServiceContext,
  url: URL,
  options: PinOptions & PackOptions & { owner: string; signal: AbortSignal },
): Promise<Pin> {
  const { guard, settings } = context
  const maxSize = parseSize(settings.downloads?.maxSize ?? '4GiB')
  const timeoutMs = parseDuration(settings.downloads?.timeout ?? '1h')
  const late = new CarpinError('timeout', `The download from ${url.host} took over ${formatDuration(timeoutMs)}`)
  const assertWithinCap = (size: number): void => {
    if (size <= maxSize) return
    throw new CarpinError('limit_exceeded', `The file at ${url.host} is over the limit of ${formatSize(maxSize)}`)
  }

  return withDeadline(timeoutMs, late, [options.signal, context.closing], async (signal) => {
    // A key in the query is the caller's to send. A password on plain http was refused when the job was made.
    const response = await request(url, { guard, signal, redirects: maxRedirects, allowInsecure: true })
    if (response.status !== 200) throw refusal(response, url)
    let room: FetchRoom | undefined
    async function* capped(): AsyncIterable<Uint8Array> {
      let size = 0
      for await (const chunk of response.body) {
        size += chunk.length
        assertWithinCap(size)
        await room?.waitFor(size)
        yield chunk
      }
    }
    try {
      const declared = Number(response.header('content-length')) || 0
      assertWithinCap(declared)
      context.pins.check(options)
      room = await FetchRoom.open(context, { owner: options.owner, signal })
      await room?.waitFor(declared)
      const car = await storeContent(context, capped(), { ...options, signal })
      await room?.fit(car)
      return await pinHeld(context, car, { ...options, signal, reservation: room?.id })
    } finally {
      response.discard()
      await room?.end()
    }
  })
}
