import type { VNode } from 'preact'
import { Aside } from './parts.tsx'
import { Shared, useShared } from './shared.ts'
import type { UploadSettings } from './uploads.ts'

const blank = { mode: '', passphrase: '', again: '', recipients: '', name: '' }
/** It outlives the view, so that a look at another one cannot switch encryption off. */
const form = new Shared(blank)

/** Undefined where nothing is to be encrypted. Throws for a form that is half filled in, so that no plaintext leaves. */
export function chosenEncryption(): UploadSettings | undefined {
  const { mode, passphrase, again, recipients, name } = form.value
  if (mode === '') return undefined
  if (mode === 'recipients') {
    const encryptTo = recipients.match(/[^\s,]+/g)
    if (!encryptTo) throw new Error('Give a public key to encrypt to first.')
    return { encryptTo, name }
  }
  if (passphrase === '') throw new Error('Give a passphrase first.')
  if (passphrase !== again) throw new Error('The two passphrases differ.')
  return { passphrase, name }
}

export function EncryptionFields(): VNode {
  const fields = useShared(form)
  const bound = (key: keyof typeof blank): { value: string; onInput(event: Event): void } => ({
    value: fields[key],
    onInput: (event) => form.set({ ...form.value, [key]: (event.currentTarget as HTMLInputElement).value }),
  })
  return (
    <div class="fields">
      <label class="fitting">
        Encryption of uploads
        <select {...bound('mode')}>
          <option value="">None: the content is public</option>
          <option value="passphrase">With a passphrase</option>
          <option value="recipients">To age public keys</option>
        </select>
      </label>
      {fields.mode === 'passphrase' && (
        <>
          <label>
            Passphrase
            <input type="password" autocomplete="new-password" {...bound('passphrase')} />
          </label>
          <label>
            Once more
            <input type="password" autocomplete="new-password" {...bound('again')} />
          </label>
        </>
      )}
      {fields.mode === 'recipients' && (
        <label>
          Public keys
          <input placeholder="age1…" autocapitalize="none" spellcheck={false} {...bound('recipients')} />
        </label>
      )}
      {fields.mode !== '' && (
        <>
          <label>
            Pin's name (not encrypted)
            <input placeholder="None" maxLength={255} {...bound('name')} />
          </label>
          <Aside>
            This page encrypts, so the server sees neither the content nor its file names. Nobody can open it without
            the {fields.mode === 'passphrase' ? 'passphrase' : 'private key'}: keep that safe.
          </Aside>
        </>
      )}
    </div>
  )
}
