import { randomUUID } from 'node:crypto'
import type { StreamBody } from './http.ts'

export interface FilePart extends StreamBody {
  filename: string
}

const quoted = (name: string): string => `"${name.replace(/["\\\p{Cc}]/gu, encodeURIComponent)}"`

/** A streamed `multipart/form-data` body. Its size is known when that of each file is. */
export function multipart(fields: Record<string, string | FilePart | FilePart[] | undefined>): StreamBody {
  const boundary = `carpin-${randomUUID()}`
  const pieces: (Buffer | FilePart)[] = []
  const parts = Object.entries(fields).flatMap(([name, values]) =>
    [values ?? []].flat().map((value) => ({ name, value })),
  )
  for (const { name, value } of parts) {
    const head = `--${boundary}\r\nContent-Disposition: form-data; name=${quoted(name)}`
    if (typeof value === 'string') {
      pieces.push(Buffer.from(`${head}\r\n\r\n${value}\r\n`))
      continue
    }
    const type = `Content-Type: ${value.type ?? 'application/octet-stream'}`
    pieces.push(
      Buffer.from(`${head}; filename=${quoted(value.filename)}\r\n${type}\r\n\r\n`),
      value,
      Buffer.from('\r\n'),
    )
  }
  pieces.push(Buffer.from(`--${boundary}--\r\n`))

  async function* chunks(): AsyncGenerator<Uint8Array> {
    for (const piece of pieces) yield* Buffer.isBuffer(piece) ? [piece] : piece.chunks
  }
  const size = pieces.reduce(
    (sum, piece) => sum + (Buffer.isBuffer(piece) ? piece.length : (piece.size ?? Number.NaN)),
    0,
  )
  return {
    type: `multipart/form-data; boundary=${boundary}`,
    size: Number.isNaN(size) ? undefined : size,
    chunks: chunks(),
  }
}
