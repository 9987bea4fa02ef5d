import { posix } from 'node:path'

const windowsDevice = /^(con|prn|aux|nul|conin\$|conout\$|com[0-9¹²³]|lpt[0-9¹²³]) *(\.|$)/i

/** Why a name cannot be that of one entry in one folder on this platform. Undefined if it can. */
export function nameFlaw(name: string, platform: NodeJS.Platform = process.platform): string | undefined {
  if (name === '') return 'it is empty'
  if (name === '.' || name === '..' || name.includes('/')) return 'it would lead out of its folder'
  if (name.includes('\0')) return 'it holds a null character'
  if (platform !== 'win32') return undefined
  if (name.includes('\\')) return 'it would lead out of its folder'
  if (/[<>:"|?*]/.test(name) || [...name].some((letter) => letter < ' ')) return 'Windows forbids one of its characters'
  if (/[. ]$/.test(name)) return 'Windows would drop its last character'
  return windowsDevice.test(name) ? 'Windows keeps it for a device' : undefined
}

/** Whether a link that lies `depth` folders deep reads as leading out of them all. */
export function leadsOutward(target: string, depth: number): boolean {
  const path = target.replaceAll('\\', '/')
  if (/^(\/|[a-z]:)/i.test(path)) return true
  const steps = posix.normalize(path).split('/')
  return steps.filter((step) => step === '..').length >= depth
}
