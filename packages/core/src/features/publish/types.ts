import type { CID } from 'multiformats/cid'
import type { Publication } from '../../pins/pin.ts'
import type { CallOptions } from '../../util/progress.ts'

export interface PublishOptions extends CallOptions {
  /** One or more of `publishers`. */
  to: string | readonly string[]
}

export interface PublishOperations {
  /**
   * Points names at a CID, or at a version such as `site~1`, whichever home pinned it. They move only if a provider that
   * serves the network says that it has the content. Resolves even when a publisher failed.
   */
  publish(target: CID | string, options: PublishOptions): Promise<Publication[]>
}
