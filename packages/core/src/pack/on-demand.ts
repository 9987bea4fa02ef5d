// The ways into the packer, which loads on first use.

import type { CID } from 'multiformats/cid'
import { holdStreamErrors } from './early-errors.ts'
import type { PackInput, PackOptions, PackResult, PackToFileOptions } from './types.ts'

// Kept, because even a repeated import() costs more than hashing a small input.
let packer: Promise<typeof import('./pack.ts')> | undefined
function loadPacker(): Promise<typeof import('./pack.ts')> {
  packer ??= import('./pack.ts')
  return packer
}

/** The root that `pack` would give. Writes nothing. */
export async function computeCid(input: PackInput, options: PackOptions = {}): Promise<CID> {
  holdStreamErrors(input)
  return (await loadPacker()).computeCid(input, options)
}

/** Writes the input as a CARv1, byte for byte what `ipfs dag export` gives. On failure `output` is left as it was. */
export async function pack(input: PackInput, options: PackToFileOptions): Promise<PackResult> {
  holdStreamErrors(input)
  return (await loadPacker()).pack(input, options)
}
