// Commands inside messages. One stands in double quotes, and what is between them can be pasted into a shell.

/** One word for a POSIX shell, in quotes only where it needs them. */
export function shellWord(text: string): string {
  return /^[\w@%+:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`
}

/** For a command that holds a user's text, such as a provider's name or a path. */
export function carpinCommand(...words: string[]): string {
  return `"carpin ${words.map(shellWord).join(' ')}"`
}
