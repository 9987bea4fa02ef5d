// Imports that scripts/inline.js turns into text.

declare module '*?worker' {
  const source: string
  export default source
}

declare module '*?browser' {
  const source: string
  export default source
}

declare module '*?text' {
  const text: string
  export default text
}
