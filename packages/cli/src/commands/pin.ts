import { lstatSync } from 'node:fs'
import { basename, resolve } from 'node:path'
import type { Pin, Pinner, PinOptions } from '@carpin/core'
import type { Command } from 'commander'
import { countArgument, listArgument, repeatedArgument } from '../arguments.ts'
import { addExamples } from '../command.ts'
import { openPinner } from '../open.ts'
import { asAddress } from '../pins/address.ts'
import { reportPin } from '../pins/outcome.ts'
import type { Terminal } from '../terminal/terminal.ts'

export interface PinCommandOptions {
  source: string
  car?: boolean
  name?: string
  to?: string[]
  copies?: number
  /** False with --no-wait. */
  wait?: boolean
  gateway?: string[]
}

export function define(command: Command, terminal: Terminal): void {
  command
    .argument('<path|cid>', 'a file or a folder, - for stdin, or the CID of content that is elsewhere')
    .option('--car', 'the file is a CAR (v1 or v2): verify it and pin each of its roots')
    .option('--name <name>', "the pin's name (default: the file's name)")
    .option('--to <providers>', 'pin at these providers, separated by commas (default: all)', listArgument)
    .option('--copies <count>', 'keep this many copies, moving on to the next provider when one fails', countArgument)
    .option('--no-wait', 'end once the providers have accepted the upload, before they confirm it')
    .option(
      '--gateway <url>',
      'fetch a CID through this gateway, not the configured ones (repeatable)',
      repeatedArgument,
    )
    .action((source, flags) => runPin({ source, ...flags }, terminal))
  addExamples(
    command,
    'carpin pin ./site --name site',
    'carpin pin photos --to pinata,storj,home --copies 2',
    'carpin pin --car backup.car',
    'carpin pin bafybeigdyrzt5sfp7udm7hu76uh7y26nf3efuylqabf3oclgtqy55fbzdi',
  )
}

function isOnDisk(path: string): boolean {
  try {
    return lstatSync(path) !== undefined
  } catch {
    return false
  }
}

async function pinSource(pinner: Pinner, options: PinCommandOptions, terminal: Terminal): Promise<Pin[]> {
  const { source, to, copies } = options
  const { signal, onProgress } = terminal
  const want: PinOptions = { to, copies, signal, onProgress, wait: options.wait === false ? 'accepted' : 'pinned' }

  const address = options.car || isOnDisk(source) ? undefined : asAddress(source)
  if (address) {
    const cid = address.path.length > 0 ? (await pinner.stat(source, { signal })).cid : address.root
    return [await pinner.pinCid(cid, { ...want, name: options.name ?? address.path.at(-1) })]
  }

  const input = source === '-' ? terminal.stdin : source
  const name = options.name ?? (source === '-' ? undefined : basename(resolve(source)))
  if (options.car) return pinner.pinCar(input, { ...want, name })
  return [await pinner.pin(input, { ...want, name })]
}

export async function runPin(options: PinCommandOptions, terminal: Terminal): Promise<void> {
  const pinner = await openPinner(terminal, { gateways: options.gateway })
  const pins = await pinSource(pinner, options, terminal)
  terminal.endProgress()
  for (const pin of pins) {
    reportPin(pin, terminal, { acceptedWillDo: options.wait === false })
    terminal.result(pin, pin.cid)
  }
}
