// Where the user is, as the address has it: `#health`, or `#pins/ID` with that pin open.
import { Shared } from './shared.ts'

interface Place {
  view: string
  pin: string | undefined
}

function read(): Place {
  const [, view = 'pins', pin] = /^#(\w+)(?:\/([\w-]+))?/.exec(location.hash) ?? []
  return { view, pin }
}

export const place = new Shared(read())
addEventListener('popstate', () => place.set(read()))

export function showPin(id: string | undefined): void {
  if (id === place.value.pin) return
  history.pushState(null, '', id ? `#pins/${id}` : '#pins')
  place.set(read())
}
