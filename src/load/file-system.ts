/** All that formats know of files. Paths are absolute, with forward slashes. */
export interface FileSystem {
  kind(path: string): 'file' | 'folder' | undefined
  size(path: string): number
  read(path: string): Uint8Array
  /** The names in a folder. */
  list(folder: string): string[]
  /** The path with symbolic links followed. */
  realPath(path: string): string
  write(path: string, text: string): void
  /** Announces that requests will choose files under `folder`, for a host that must gather them beforehand. */
  willServe?(folder: string): void
}
