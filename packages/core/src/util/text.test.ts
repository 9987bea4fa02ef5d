import { join } from 'node:path'
import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { writeTree } from '../../../../test/support/files.js'
import { decodeText, readText } from './text.ts'

const text = 'name,cid\ncafé – “€”,bafy\n'
const utf16 = (content) => Buffer.from(content, 'utf16le')

describe('decodeText', () => {
  it.each([
    ['UTF-8', Buffer.from(text)],
    ['UTF-8 with a mark', Buffer.from(`\uFEFF${text}`)],
    ['UTF-16LE', utf16(text)],
    ['UTF-16LE with a mark', utf16(`\uFEFF${text}`)],
    ['UTF-16BE', utf16(text).swap16()],
    ['UTF-16BE with a mark', utf16(`\uFEFF${text}`).swap16()],
    ['Windows-1252', Buffer.from('name,cid\ncaf\xe9 \x96 \x93\x80\x94,bafy\n', 'latin1')],
    ['CRLF', Buffer.from(text.replaceAll('\n', '\r\n'))],
    ['CR', Buffer.from(text.replaceAll('\n', '\r'))],
  ])('reads %s', (_, bytes) => {
    expect(decodeText(bytes)).toBe(text)
  })

  it('takes any bytes, and leaves them as they were', () => {
    const property = fc.property(fc.uint8Array(), fc.constantFrom([], [0xfe, 0xff], [0xff, 0xfe]), (body, mark) => {
      const bytes = Uint8Array.from([...mark, ...body])
      expect(decodeText(bytes)).not.toContain('\r')
      expect([...bytes]).toEqual([...mark, ...body])
    })
    fc.assert(property, { seed: 1 })
  })
})

describe('readText', () => {
  const folder = writeTree({ 'a.txt': 'a\r\nb' })

  it('reads up to the cap and refuses more', async () => {
    expect(await readText(join(folder, 'a.txt'), { maxSize: 4 })).toBe('a\nb')
    await expect(readText(join(folder, 'a.txt'), { maxSize: 3 })).rejects.toMatchObject({ code: 'limit_exceeded' })
  })

  it('names a file that is missing', async () => {
    await expect(readText(join(folder, 'b.txt'))).rejects.toThrow(/b\.txt: no such file/)
  })
})
