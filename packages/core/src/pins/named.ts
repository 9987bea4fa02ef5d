// What a word names. One owner's pins of one name are its versions: `site` is the newest, and `site~1` the one before.

import type { SelectQueryBuilder } from 'kysely'
import { tryParseAddress } from '../format/address.ts'
import type { Database } from '../ledger/ledger.ts'
import type { PinRow } from '../ledger/tables/pins.ts'
import type { Tables } from '../ledger/tables/schema.ts'
import { collect } from '../util/collect.ts'
import { CarpinError } from '../util/errors.ts'
import { carpinCommand } from '../util/hints.ts'
import { merged } from '../util/merged.ts'
import type { PinsContext } from './context.ts'
import { maxNameLength, unstorable } from './name.ts'
import type { Pin } from './pin.ts'

type Version = Pick<PinRow, 'id' | 'cid' | 'name' | 'owner'>

const namesAtOnce = 100

function newestFirst(
  db: Database,
  names: string[] | SelectQueryBuilder<Tables, 'pins', { name: string }>,
  owner?: string,
): SelectQueryBuilder<Tables, 'pins', Version> {
  const named = db.selectFrom('pins').select(['id', 'cid', 'name', 'owner']).where('name', 'in', names)
  const owned = owner === undefined ? named : named.where('owner', '=', owner)
  return owned.orderBy('sequence', 'desc').orderBy('created_at', 'desc')
}

async function pinsNamed(db: Database, names: string[], owner?: string): Promise<Version[]> {
  const storable = names.filter((name) => !unstorable.test(name))
  return storable.length === 0 ? [] : newestFirst(db, storable, owner).execute()
}

/** The pins of those names that have more than one. Most have not, and reading a row costs more than counting it. */
async function pinsSharingNames(db: Database, names: string[]): Promise<Version[]> {
  if (names.length === 0) return []
  const named = db.selectFrom('pins').select('name').where('name', 'in', names).groupBy('name')
  return newestFirst(db, named.having(db.fn.countAll(), '>', 1)).execute()
}

/**
 * The user's own come first, and then those of the set that follows this very address, so that neither a token nor a
 * stranger's list can take a name over. An address such as `ipns://...` never means a token's pin.
 */
function versionsAmong(named: Version[]): Version[] {
  const isAddress = /^\w+:\/\//.test(named[0]?.name ?? '')
  const pins = isAddress ? named.filter(({ owner }) => owner === 'user' || owner.startsWith('set:')) : named
  const owner =
    ['user', `set:${pins[0]?.name}`].find((first) => pins.some((pin) => pin.owner === first)) ?? pins[0]?.owner
  return pins.filter((pin) => pin.owner === owner)
}

/** Every pin that has this very name, or failing that the one version that it counts back to. */
async function lookUp(db: Database, word: string, owner?: string): Promise<Version[]> {
  const exact = await pinsNamed(db, [word], owner)
  const [, name, back] = /^(.+)~(\d{1,9})$/s.exec(word) ?? []
  if (exact.length > 0 || name === undefined) return exact
  const versions = versionsAmong(await pinsNamed(db, [name], owner))
  const version = versions[Number(back)]
  if (version || versions.length === 0) return version ? [version] : []
  const count = versions.length === 1 ? 'one version' : `${versions.length} versions`
  throw new CarpinError('not_found', `There is no ${JSON.stringify(word)}: ${JSON.stringify(name)} has only ${count}`, {
    hint: `Run ${carpinCommand('status', name, '--offline')} to see what there is.`,
  })
}

async function asPins({ pins }: PinsContext, versions: Version[], owner?: string): Promise<Pin[]> {
  const [first] = versions
  if (!first) return []
  const filter = versions.length === 1 ? { ids: [first.id] } : { name: first.name, owner }
  const byId = new Map((await collect(pins.list(filter))).map((pin) => [pin.id, pin]))
  return versions.flatMap(({ id }) => byId.get(id) ?? [])
}

/** All that a word names, newest first: a bare name stands for every version. */
export async function findNamed(context: PinsContext, word: string, owner?: string): Promise<Pin[]> {
  return asPins(context, await lookUp(context.ledger.db, word, owner), owner)
}

/** Newest first. */
export async function versionsOf(context: PinsContext, name: string, owner?: string): Promise<Pin[]> {
  const versions = name ? versionsAmong(await pinsNamed(context.ledger.db, [name], owner)) : []
  return asPins(context, versions, versions[0]?.owner)
}

/** The newest few of the versions that a pin is one of, newest first. */
export async function newestVersions(
  { ledger, pins }: PinsContext,
  { name, owner }: Pin,
  limit: number,
): Promise<Pin[]> {
  const ids = name ? (await newestFirst(ledger.db, [name], owner).limit(limit).execute()).map(({ id }) => id) : []
  return (await collect(pins.show({ ids }))).sort((a, b) => ids.indexOf(a.id) - ids.indexOf(b.id))
}

/** The CID of the user's newest, at the same cost however many there are. */
export async function lastVersionOf({ ledger }: PinsContext, name: string): Promise<string | undefined> {
  if (unstorable.test(name)) return undefined
  return (await newestFirst(ledger.db, [name], 'user').limit(1).executeTakeFirst())?.cid
}

/**
 * `CID[/path]` for `NAME[~N][/path]`, where a bare name is its newest version. A name may hold slashes, and the longest
 * wins. Text that is an address already stays as it is.
 */
export async function tryAddressOf({ ledger }: PinsContext, text: string): Promise<string | undefined> {
  if (tryParseAddress(text)) return text
  const segments = text.split('/')
  for (let length = Math.min(segments.length, maxNameLength + 1); length > 0; length--) {
    const word = segments.slice(0, length).join('/')
    const [pin] = word ? versionsAmong(await lookUp(ledger.db, word)) : []
    if (pin) return [pin.cid, ...segments.slice(length)].join('/')
  }
  return undefined
}

export async function addressOf(context: PinsContext, text: string): Promise<string> {
  const address = await tryAddressOf(context, text)
  if (address !== undefined) return address
  throw new CarpinError('not_found', `No pin is named ${JSON.stringify(text.slice(0, 300))}`, {
    hint: 'See "carpin ls".',
  })
}

/** Adds to each pin the word that names it, such as `site~1`. It asks once for each name, many names at a time. */
export async function* withVersionNames(
  { ledger }: PinsContext,
  pins: AsyncIterable<Pin> | Iterable<Pin>,
): AsyncGenerator<Pin & { version: string }> {
  const older = new Map<string, number>()
  const counted = new Set([''])
  const waiting: Pin[] = []
  async function flush(): Promise<(Pin & { version: string })[]> {
    const names = waiting.map(({ name }) => name).filter((name) => !counted.has(name))
    const byName = new Map<string, Version[]>()
    for (const pin of await pinsSharingNames(ledger.db, names)) {
      const named = byName.get(pin.name) ?? []
      named.push(pin)
      byName.set(pin.name, named)
    }
    for (const [name, named] of byName) {
      counted.add(name)
      for (const [back, { id }] of versionsAmong(named).entries()) older.set(id, back)
    }
    return waiting.splice(0).map((pin) => {
      const back = older.get(pin.id)
      return merged(pin, { version: back ? `${pin.name}~${back}` : pin.name })
    })
  }
  // `yield*` would cost each pin several promises more.
  for await (const pin of pins) if (waiting.push(pin) === namesAtOnce) for (const named of await flush()) yield named
  for (const named of await flush()) yield named
}
