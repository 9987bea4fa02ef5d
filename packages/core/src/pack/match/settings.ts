import type { CID } from 'multiformats/cid'
import type { BlockSource } from '../../format/car/types.ts'
import type { PackSettings, ProfileName } from '../../format/unixfs/types.ts'
import { type Layout, profileNames, profiles } from '../../format/unixfs/write/profiles.ts'
import { infer } from './infer.ts'
import { RemoteDag } from './remote.ts'

/** The settings that a DAG was packed under, as far as its blocks show. Where they leave a choice, `usual` decides. */
export async function settingsOf(root: CID, source: BlockSource, usual: ProfileName): Promise<PackSettings> {
  const { choices, hidden, metadata } = await infer(new RemoteDag(source, undefined), root)
  const departuresFrom = (profile: ProfileName): [string, unknown][] =>
    Object.entries<readonly unknown[]>(choices).flatMap(([key, values]): [string, unknown][] =>
      values.includes(profiles[profile][key as keyof Layout]) ? [] : [[key, values[0]]],
    )
  const profile = profileNames.reduce(
    (best, each) => (departuresFrom(each).length < departuresFrom(best).length ? each : best),
    usual,
  )
  return { profile, ...Object.fromEntries(departuresFrom(profile)), hidden, ...metadata }
}
