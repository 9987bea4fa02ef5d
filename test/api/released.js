// What the release promised is kept in api/released/. These find what a later report has lost of it.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { repository } from '../support/files.js'

export const readReleased = (name) => readFileSync(join(repository, 'api', 'released', name), 'utf8')

const linesOf = (text) => text.split('\n').filter(Boolean)
const absentFrom = (kept, wanted) => wanted.filter((item) => !kept.includes(item))

/** Each line that is not indented, with the indented ones below it. */
function sectionsOf(text) {
  return text.match(/^[^\s#].*\n(?: .*\n)*/gm).map((section) => {
    const [head, ...details] = linesOf(section)
    return { head, details: details.map((line) => line.trim()) }
  })
}

/** A placeholder's name is no promise, but its place, its choices and whether it is needed are. */
function readCommands(text) {
  const [offers, demands] = [[], []]
  for (const { head, details } of sectionsOf(text)) {
    const [command] = /^[\w -]*\w/.exec(head)
    const offer = (what, choices) => {
      offers.push(what, ...(choices?.split('|') ?? []).map((choice) => `${what} ${choice}`))
    }
    offer(command)
    const places = [...head.matchAll(/([<[])\S+?(\.\.\.)?[>\]](?: \((\S+)\))?/g)]
    for (const [index, [, bracket, many, choices]] of places.entries()) {
      const place = `${command} ARGUMENT${index + 1}`
      offer(place, choices)
      if (many) offer(`${place}...`)
      if (bracket === '<') demands.push({ command, what: place })
    }
    for (const line of details) {
      const [, short, long, value, choices, required] = /^(-\w, )?(\S+)( [<[]\S+)?(?: \((\S+)\))?( required)?$/.exec(
        line,
      )
      const flag = `${long}${value ? ' VALUE' : ''}`
      offer(`${command} ${flag}`, choices)
      if (short) offer(`${command} ${short}${flag}`)
      if (required) demands.push({ command, what: `${command} ${flag}` })
    }
  }
  return { offers, demands }
}

function brokenCommands(released, current) {
  const [before, after] = [released, current].map(readCommands)
  const demanded = ({ demands }) =>
    demands.flatMap(({ command, what }) => (before.offers.includes(command) ? what : []))
  return [
    ...absentFrom(after.offers, before.offers).map((what) => `${what} is gone`),
    ...absentFrom(demanded(before), demanded(after)).map((what) => `${what} is now required`),
  ]
}

function routeOffers(text) {
  return sectionsOf(text).flatMap(({ head, details }) => {
    const [, methods, path, reach] = /^(\S+) (\S+) \[(.*)\]$/.exec(head)
    const listed = details.flatMap((line) => {
      const [label, items] = line.split(': ')
      return items?.split(', ').map((item) => `${label} ${item}`) ?? []
    })
    const offers = [...reach.split('; ').map((part) => `[${part}]`), ...listed]
    return methods.split(',').flatMap((method) => offers.map((offer) => `${method} ${path} ${offer}`))
  })
}

const lostBy = (offersIn) => (released, current) =>
  absentFrom(offersIn(current), offersIn(released)).map((what) => `${what} is gone`)

const comparisons = {
  'commands.txt': brokenCommands,
  'routes.txt': lostBy(routeOffers),
  'output.txt': lostBy(linesOf),
  'replies.txt': lostBy(linesOf),
  'types.txt': async (released, current) => (await import('./compare-types.js')).brokenTypes(released, current),
}

/** The promises of the released report `name` that `text` breaks, a line each. */
export const brokenPromises = async (name, text) => comparisons[name](readReleased(name), text)

/** The release comes first, so that `--update` never writes a report that breaks it. */
export async function expectReport(name, text) {
  expect(await brokenPromises(name, text), `what api/released/${name} promises`).toEqual([])
  await expect(text).toMatchFileSnapshot(join(repository, 'api', name))
}
