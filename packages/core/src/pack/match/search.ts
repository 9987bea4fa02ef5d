import { CID } from 'multiformats/cid'
import { code as rawCodec } from 'multiformats/codecs/raw'
import type { PackSettings } from '../../format/unixfs/types.ts'
import { newFolder } from '../../format/unixfs/write/tree.ts'
import { type Choices, candidatesFor } from './candidates.ts'
import { sameBlock } from './compare.ts'
import type { Hasher } from './hasher.ts'
import type { View } from './views.ts'

export interface Found {
  settings: PackSettings
  cid: CID
}

/** Tries settings against one CID, and remembers which. */
export class Search {
  readonly tried: PackSettings[] = []
  readonly #target: CID
  readonly #ignore: readonly string[]

  /** `ignore` is what the scan left out already. */
  constructor(target: CID, ignore: readonly string[] = []) {
    this.#target = target
    this.#ignore = ignore
  }

  /** Tries each mix of the choices on each view, bare and wrapped. `extra` is what all of them have in common. */
  async run(
    views: Iterable<View>,
    choices: Choices,
    hasher: Hasher,
    extra: PackSettings = {},
  ): Promise<Found | undefined> {
    const isRaw = this.#target.code === rawCodec
    for (const view of views) {
      const { tree } = view
      for (const { layout, settings: layoutSettings } of candidatesFor(tree, choices)) {
        if (isRaw && (tree.kind !== 'file' || tree.size > layout.chunkSize)) continue
        const { wrap = true, ...common } = extra
        const bare = this.withIgnored({ ...layoutSettings, ...view.settings, ...common })
        const link = await hasher.linkTo(tree, layout)
        const found = this.#check(bare, link.cid)
        if (found) return found
        if (isRaw) continue
        const wrapper = newFolder('', [wrap === true ? link : { ...link, name: String(wrap) }])
        const wrapped = this.#check({ ...bare, wrap }, (await hasher.linkTo(wrapper, layout)).cid)
        if (wrapped) return wrapped
      }
    }
    return undefined
  }

  withIgnored(settings: PackSettings): PackSettings {
    if (this.#ignore.length === 0) return settings
    // Globs are matched from the top of what is packed, so one with a slash in it loses the subpath.
    const top = settings.subpath === undefined ? '' : `${settings.subpath}/`
    const moved = this.#ignore.map((glob) => {
      const anchored = glob.replace(/^\.?\//, '')
      return top && anchored.startsWith(top) ? `/${anchored.slice(top.length)}` : glob
    })
    return { ...settings, ignore: [...moved, ...(settings.ignore ?? [])] }
  }

  #check(settings: PackSettings, root: Uint8Array): Found | undefined {
    this.tried.push(settings)
    const cid = CID.decode(root)
    return sameBlock(cid, this.#target) ? { settings, cid } : undefined
  }
}
