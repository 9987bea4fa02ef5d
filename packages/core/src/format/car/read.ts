import type { CID } from 'multiformats/cid'
import { type CarBlock, CarParser, type ParseOptions } from './parser.ts'

export interface ReadCarOptions extends ParseOptions {
  signal?: AbortSignal | undefined
  /** Called once, before the first block. */
  onRoots?: ((roots: CID[]) => void) | undefined
}

/** Gives each block of a CARv1 or v2 once it has been verified. Every good block before a fault is given first. */
export async function* readCar(
  source: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  options: ReadCarOptions = {},
): AsyncGenerator<CarBlock> {
  const parser = new CarParser(options)
  let { onRoots } = options
  const announce = (): void => {
    if (!parser.roots) return
    onRoots?.(parser.roots)
    onRoots = undefined
  }
  for await (const chunk of source) {
    options.signal?.throwIfAborted()
    for (const block of parser.push(chunk)) {
      announce()
      yield block
    }
    announce()
  }
  parser.end()
}
