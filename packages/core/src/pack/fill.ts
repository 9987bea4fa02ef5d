/** How much a version holds, least first. A mount point often holds an empty file, to mark it. */
export const fill = { nothing: 0, emptyFiles: 1, bytes: 2 }
