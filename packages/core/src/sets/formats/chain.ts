import { CarpinError } from '../../errors.ts'
import type { Reading, SetContents } from '../contents.ts'
import type { Source } from '../source.ts'

export async function readChain(_reading: Reading, source: Source): Promise<SetContents> {
  throw new CarpinError('unsupported', `Cannot follow ${source.label}: this build reads no signed chains`)
}
