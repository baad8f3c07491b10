// From what the user has chosen or dropped to files with their paths.

export type Named = [path: string, file: File];

export interface Dropped {
  files: Named[];
  mayLackSome: boolean;
}

type WithHandle = { getAsFileSystemHandle?(): Promise<FileSystemDirectoryHandle | null> };

/** As in rfix batch, paths are relative to the folder given. */
export function chosen(files: FileList | null): Named[] {
  return [...(files ?? [])].map((file) => [
    file.webkitRelativePath.replace(/^[^/]*\//, "") || file.name,
    file,
  ]);
}

export async function dropped(transfer: DataTransfer): Promise<Dropped> {
  let mayLackSome = false;
  const items = [...transfer.items].filter((item) => item.kind === "file");
  const folders = items.filter((item) => item.webkitGetAsEntry()?.isDirectory).length;
  // The items are gone once the event is over, so each is asked before anything is awaited.
  const found = items.map(async (item): Promise<Named[]> => {
    const entry = item.webkitGetAsEntry();
    const file = item.getAsFile();
    if (!entry?.isDirectory) return file ? [[file.name, file]] : [];
    const prefix = folders > 1 ? `${entry.name}/` : "";
    // In a page opened from disk, Chromium lists a folder by its handle only. Others have none.
    const handle = await (item as WithHandle).getAsFileSystemHandle?.();
    if (!handle) return within(entry as FileSystemDirectoryEntry, prefix);
    mayLackSome = true; // a handle leaves out names that it thinks unsafe, such as NAQPSS~1.CBR
    return behind(handle, prefix);
  });
  const files = (await Promise.all(found)).flat();
  return { files, mayLackSome };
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
