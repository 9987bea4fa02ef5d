export { decodeText, type ReadTextOptions, readText } from '../text.ts'
