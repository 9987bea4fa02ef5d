// The flags that give pin its recipients and get its keys. No secret is ever an argument.
import type { DecryptOptions, EncryptOptions } from '@carpin/core'
import { readKeyFile } from '@carpin/core/internal'
import { type Command, Option } from 'commander'
import { ask } from '../terminal/prompt.ts'
import type { Terminal } from '../terminal/terminal.ts'
import { repeatedArgument } from './arguments.ts'
import { usageError } from './errors.ts'
import { pathFrom } from './packing-flags.ts'

interface PassphraseFlags {
  passphrase?: boolean
  passphraseFile?: string
}

export interface EncryptFlags extends PassphraseFlags {
  encryptTo?: string[]
}

export interface DecryptFlags extends PassphraseFlags {
  identity?: string[]
}

function addFlags(command: Command, verb: string, keys: Option): Command {
  const options = [
    keys.argParser(repeatedArgument),
    new Option('--passphrase', `${verb} with a passphrase, from CARPIN_PASSPHRASE or a prompt`),
    new Option('--passphrase-file <file>', `${verb} with the passphrase on this file's first line`),
  ]
  for (const option of options) command.addOption(option.helpGroup('Encryption:'))
  return command
}

export function addEncryptFlags(command: Command): Command {
  const keys = new Option('--encrypt-to <recipient>', 'encrypt to this age recipient, or a file of them (repeatable)')
  return addFlags(command, 'encrypt', keys.conflicts(['passphrase', 'passphraseFile']))
}

export function addDecryptFlags(command: Command): Command {
  return addFlags(
    command,
    'decrypt',
    new Option('-i, --identity <file>', 'decrypt with this age key file (repeatable)'),
  )
}

export function givesKey(flags: EncryptFlags & DecryptFlags): boolean {
  return [flags.encryptTo, flags.identity, flags.passphrase, flags.passphraseFile].some((flag) => flag !== undefined)
}

async function passphraseFrom(flags: PassphraseFlags, terminal: Terminal, twice: boolean): Promise<string | undefined> {
  if (flags.passphraseFile !== undefined) {
    return (await readKeyFile(pathFrom(flags.passphraseFile, terminal))).split('\n')[0]
  }
  if (!flags.passphrase) return undefined
  if (terminal.env.CARPIN_PASSPHRASE) return terminal.env.CARPIN_PASSPHRASE
  if (!terminal.stdin.isTTY) {
    throw usageError(
      'There is no terminal to ask for the passphrase',
      'Set CARPIN_PASSPHRASE, or use --passphrase-file.',
    )
  }
  const passphrase = await ask(terminal, 'Passphrase: ', { hidden: true })
  if (twice && passphrase !== (await ask(terminal, 'The same again: ', { hidden: true }))) {
    throw usageError('The two passphrases differ')
  }
  return passphrase
}

export async function encryptOptionsFrom(flags: EncryptFlags, terminal: Terminal): Promise<EncryptOptions> {
  const isKey = /^(age1[a-z0-9,]*$|AGE-SECRET-KEY-|ssh-\S+ )/i
  const lists = flags.encryptTo?.map((given) =>
    isKey.test(given) ? given.replaceAll(',', '\n') : readKeyFile(pathFrom(given, terminal)),
  )
  return { encryptTo: lists && (await Promise.all(lists)), passphrase: await passphraseFrom(flags, terminal, true) }
}

export async function decryptOptionsFrom(flags: DecryptFlags, terminal: Terminal): Promise<DecryptOptions> {
  if (flags.identity?.some((given) => /AGE-SECRET-KEY-/i.test(given))) {
    throw usageError('--identity takes a file, since others can see arguments', 'Give - to read the key from stdin.')
  }
  const texts = flags.identity?.map((path) => readKeyFile(path === '-' ? terminal.stdin : pathFrom(path, terminal)))
  return { identity: texts && (await Promise.all(texts)), passphrase: await passphraseFrom(flags, terminal, false) }
}
