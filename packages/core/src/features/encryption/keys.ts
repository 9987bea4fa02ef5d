// Recipients, identities and passphrases as users give them. No error here quotes what may be a secret.
import { Decrypter, Encrypter } from 'age-encryption'
import type { EncryptOptions } from '../../pins/types.ts'
import type { DecryptOptions } from '../../read/types.ts'
import { CarpinError } from '../../util/errors.ts'
import { passphraseIdentity, passphraseRecipient } from './passphrase.ts'

const maxRecipients = 256

const refuse = (message: string, hint?: string): CarpinError => new CarpinError('invalid_argument', message, { hint })

/** The lines of age's key files, without comments and blanks. A comment may also follow a key. */
function keyLines(given: string | readonly string[], option: string): string[] {
  const texts: unknown[] = [given].flat()
  if (!texts.every((text) => typeof text === 'string')) throw refuse(`${option} takes a string or a list of strings`)
  const lines = texts.flatMap((text) => text.split(/[\r\n]/)).map((line) => line.replace(/(^|\s)#.*/s, '').trim())
  return [...new Set(lines.filter((line) => line !== ''))]
}

function checkPassphrase(passphrase: unknown): string {
  if (typeof passphrase !== 'string' || passphrase === '') throw refuse('The passphrase is empty, or is not text')
  return passphrase
}

function badRecipient(line: string): CarpinError {
  const hint = 'A recipient looks like age1..., and "age-keygen -y FILE" prints that of an identity file.'
  if (/^AGE-SECRET-KEY-/i.test(line)) return refuse('A private key was given as a recipient', hint)
  if (line.startsWith('ssh-')) return refuse('SSH keys are not supported as recipients', hint)
  const shown = /^age1[a-z0-9]*$/.test(line) ? line.slice(0, 70) : 'One of the recipients'
  return refuse(`${shown} is not a valid age recipient`, hint)
}

/** `recipients` is sorted, and empty with a passphrase. */
export function encrypterFor({ encryptTo, passphrase }: EncryptOptions): {
  encrypter: Encrypter
  recipients: string[]
} {
  const encrypter = new Encrypter()
  if (encryptTo === undefined) {
    encrypter.addRecipient(passphraseRecipient(checkPassphrase(passphrase)))
    return { encrypter, recipients: [] }
  }
  if (passphrase !== undefined) throw refuse('Content is encrypted to recipients or with a passphrase, not both')
  const recipients = keyLines(encryptTo, 'encryptTo').sort()
  if (recipients.length === 0) throw refuse('There is no recipient to encrypt to')
  if (recipients.length > maxRecipients) throw refuse(`Content can have at most ${maxRecipients} recipients`)
  for (const recipient of recipients) {
    try {
      encrypter.addRecipient(recipient)
    } catch {
      throw badRecipient(recipient)
    }
  }
  if (new Set(recipients.map((recipient) => /^age1(tag)?pq1/.test(recipient))).size > 1) {
    throw refuse('Post-quantum recipients cannot be mixed with others, which would undo their protection')
  }
  return { encrypter, recipients }
}

export function decrypterFor({ identity, passphrase }: DecryptOptions): Decrypter {
  const decrypter = new Decrypter()
  if (passphrase !== undefined) decrypter.addIdentity(passphraseIdentity(checkPassphrase(passphrase)))
  if (identity === undefined) return decrypter
  const hint = 'Give what age-keygen wrote. SSH keys, plugins and encrypted identity files are not supported.'
  const identities = keyLines(identity, 'identity')
  if (identities.length === 0) throw refuse('The identity holds no key', hint)
  for (const line of identities) {
    try {
      decrypter.addIdentity(line)
    } catch {
      throw refuse('The identity has a line that is not a valid AGE-SECRET-KEY', hint)
    }
  }
  return decrypter
}
