import type { RetrieverContext } from '../context.ts'
import type { Retriever } from './retriever.ts'

export declare function createRetriever(context: RetrieverContext): Retriever
