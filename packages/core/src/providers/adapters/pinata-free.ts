// Pinata's free plan takes no CAR, only files, which it packs by a recipe of its own.

import { createHash } from 'node:crypto'
import { mkdir, readFile, rm, writeFile } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import type { CID } from 'multiformats/cid'
import type { BlockSource } from '../../format/car/types.ts'
import { CarpinError, hasCode } from '../../util/errors.ts'
import { shellWord } from '../../util/hints.ts'
import { type Obstacle, type PlainFile, type PlainFiles, plainFilesOf } from './plain-files.ts'

/** When an account last refused a CAR. A note in the home tells later commands; without it they only ask again. */
export class CarRefusal {
  readonly #note: string | undefined
  #time: Promise<number> | undefined

  constructor(account: string, home: string | undefined) {
    this.#note = home && join(home, 'plans', createHash('sha256').update(account).digest('hex').slice(0, 32))
  }

  async isWithin(ms: number): Promise<boolean> {
    this.#time ??= this.#note ? readFile(this.#note, 'utf8').then(Number, () => 0) : Promise.resolve(0)
    return Math.abs(Date.now() - (await this.#time)) < ms
  }

  async remember(): Promise<void> {
    const [note, now] = [this.#note, Date.now()]
    this.#time = Promise.resolve(now)
    if (!note) return
    await mkdir(dirname(note), { recursive: true })
      .then(() => writeFile(note, `${now}\n`))
      .catch(() => {})
  }

  async forget(): Promise<void> {
    const wasRefused = await this.#time
    this.#time = Promise.resolve(0)
    if (wasRefused && this.#note) await rm(this.#note, { force: true }).catch(() => {})
  }
}

export interface Packable {
  files: PlainFile[]
  cidVersion: 0 | 1
}

const otherwise = 'a paid plan or another provider'

/** The files to send, if Pinata's recipe makes our root of them. If not, the error says what would. */
export async function filesForPinata(
  name: string,
  root: CID,
  blocks: BlockSource,
  signal: AbortSignal,
): Promise<Packable | CarpinError> {
  const lead = `${name}'s plan takes files but no CAR`
  let content: PlainFiles
  try {
    content = await plainFilesOf(root, blocks, signal)
  } catch (error) {
    if (!hasCode(error, 'limit_exceeded')) throw error
    // No flag raises these limits, and a CAR has none of them.
    const hint = `Pin it in smaller parts. To keep this CID, use ${otherwise}`
    return new CarpinError('unsupported', `${lead}, and ${error.message}, which is too much for one upload`, { hint })
  }
  const { files, obstacles, hasMetadata } = content
  if (await content.packsAs('kubo-v1')) return { files, cidVersion: 1 }
  if (await content.packsAs('unixfs-v0-2015')) return { files, cidVersion: 0 }

  const packing = hasMetadata ? 'they have modes or times' : 'they were packed in another way than it would'
  const why = obstacles[0] ? describe(obstacles[0]) : packing
  const message = `${lead}, and the files of ${root} would get another CID there: ${why}`
  return new CarpinError('unsupported', message, { hint: hintFor(content) })
}

const descriptions: Record<Obstacle['kind'], string> = {
  'empty folder': 'is an empty folder, or holds only those',
  symlink: 'is or holds a symlink',
  data: 'is not UnixFS',
  name: 'has a name that an upload cannot carry, or holds one',
}

const placeOf = ({ path }: Obstacle): string => (path ? JSON.stringify(path.slice(0, 200)) : 'the root')
const describe = (obstacle: Obstacle): string => `${placeOf(obstacle)} ${descriptions[obstacle.kind]}`

const mostNamed = 10
/** It needs no escape in a glob. */
const plainPath = /^[\p{L}\p{N} ._/-]+$/u

function hintFor({ files, obstacles, hasMetadata }: PlainFiles): string {
  if (files.length === 0 || obstacles.some(({ kind }) => kind === 'data')) return `Use ${otherwise}`
  const canIgnore =
    obstacles.length <= mostNamed && obstacles.every(({ path, kind }) => kind !== 'name' && plainPath.test(path))
  const flags = [
    '--profile kubo-v1',
    ...(canIgnore ? obstacles.map(({ path }) => `--ignore ${shellWord(`./${path}`)}`) : []),
  ]
  const steps = [
    canIgnore ? 'Pin' : `${clearing(obstacles)}, then pin`,
    `the files with "${flags.join(' ')}"`,
    ...(hasMetadata ? ['and without --preserve-mode or --preserve-mtime'] : []),
  ]
  return `${steps.join(' ')}, under a new CID; this pin stays until you unpin it. To keep this CID, use ${otherwise}`
}

function clearing(obstacles: Obstacle[]): string {
  const named = obstacles.slice(0, mostNamed)
  const placesOf = (some: Obstacle[]): string => some.map(placeOf).join(', ')
  const toRename = placesOf(named.filter(({ kind }) => kind === 'name'))
  const toMove = placesOf(named.filter(({ kind }) => kind !== 'name'))
  const steps = [toRename && `rename ${toRename}`, toMove && `move out ${toMove}`].filter(Boolean).join(' and ')
  const more = obstacles.length - named.length
  return `First ${steps}${more > 0 ? `, and see to ${more} more like them` : ''}`
}
