// The files that the user has given so far, by their paths.

const LARGEST = 256 * 1024 * 1024;

export type Named = [path: string, file: File];

type WithHandle = { getAsFileSystemHandle?(): Promise<FileSystemDirectoryHandle | null> };

export class Collection {
  readonly files = new Map<string, File>();
  readonly tooLarge = new Set<string>();

  /** The same file again changes nothing. Another of the same name gets a number. */
  add(named: Named[]): void {
    for (const [path, file] of named) {
      let name = path;
      for (let number = 2; this.isAnother(name, file); number++) {
        name = path.replace(/(\.[^./]*)?$/, ` (${number})$1`);
      }
      if (file.size > LARGEST) this.tooLarge.add(name);
      else this.files.set(name, file);
    }
  }

  clear(): void {
    this.files.clear();
    this.tooLarge.clear();
  }

  private isAnother(name: string, file: File): boolean {
    const known = this.files.get(name);
    return !!known && (known.size !== file.size || known.lastModified !== file.lastModified);
  }
}

/** As in rfix batch, paths are relative to the folder given. */
export function chosen(files: FileList | null): Named[] {
  return [...(files ?? [])].map((file) => [
    file.webkitRelativePath.replace(/^[^/]*\//, "") || file.name,
    file,
  ]);
}

export async function dropped(transfer: DataTransfer): Promise<Named[]> {
  // The items are gone once the event is over, so each is read before anything is awaited.
  const found = [...transfer.items].map(async (item): Promise<Named[]> => {
    const entry = item.webkitGetAsEntry();
    const file = item.getAsFile();
    if (!entry?.isDirectory) return file ? [[file.name, file]] : [];
    // In a page opened from disk, Chromium lists a folder by its handle only. Others have none.
    const handle = await (item as WithHandle).getAsFileSystemHandle?.();
    return handle ? behind(handle, "") : within(entry as FileSystemDirectoryEntry, "");
  });
  return (await Promise.all(found)).flat();
}

async function behind(folder: FileSystemDirectoryHandle, prefix: string): Promise<Named[]> {
  const found: Named[] = [];
  for await (const [name, handle] of folder.entries()) {
    if (handle.kind === "directory") found.push(...(await behind(handle, `${prefix}${name}/`)));
    else found.push([prefix + name, await handle.getFile()]);
  }
  return found;
}

async function within(folder: FileSystemDirectoryEntry, prefix: string): Promise<Named[]> {
  const reader = folder.createReader();
  const found: Named[] = [];
  for (;;) {
    const some = await new Promise<FileSystemEntry[]>((yes, no) => reader.readEntries(yes, no));
    if (some.length === 0) return found;
    for (const entry of some) {
      const path = prefix + entry.name;
      if (entry.isDirectory) {
        found.push(...(await within(entry as FileSystemDirectoryEntry, `${path}/`)));
      } else {
        found.push([
          path,
          await new Promise((yes, no) => (entry as FileSystemFileEntry).file(yes, no)),
        ]);
      }
    }
  }
}
