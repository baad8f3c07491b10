// From what the user has chosen or dropped to files with their paths.

/** As in rfix batch, the path is relative to the folder. A file by itself has no folder. */
export type Named = [folder: string, path: string, file: File];

export interface Dropped {
  files: Named[];
  mayLackSome: boolean;
}

type Inside = [path: string, file: File];
type WithHandle = { getAsFileSystemHandle?(): Promise<FileSystemDirectoryHandle | null> };

export function chosen(files: FileList | null): Named[] {
  return [...(files ?? [])].map((file) => {
    const [folder = "", ...within] = file.webkitRelativePath.split("/");
    return within.length > 0 ? [folder, within.join("/"), file] : ["", file.name, file];
  });
}

export async function dropped(transfer: DataTransfer): Promise<Dropped> {
  let mayLackSome = false;
  const items = [...transfer.items].filter((item) => item.kind === "file");
  // The items are gone once the event is over, so each is asked before anything is awaited.
  const found = items.map(async (item): Promise<Named[]> => {
    const entry = item.webkitGetAsEntry();
    const file = item.getAsFile();
    if (!entry?.isDirectory) return file ? [["", file.name, file]] : [];
    // In a page opened from disk, Chromium lists a folder by its handle only. Others have none.
    const handle = await (item as WithHandle).getAsFileSystemHandle?.();
    if (handle) mayLackSome = true; // it leaves out names that it thinks unsafe: NAQPSS~1.CBR
    const inside = handle ? behind(handle, "") : within(entry as FileSystemDirectoryEntry, "");
    return (await inside).map(([path, each]) => [entry.name, path, each]);
  });
  const files = (await Promise.all(found)).flat();
  return { files, mayLackSome };
}

async function behind(folder: FileSystemDirectoryHandle, prefix: string): Promise<Inside[]> {
  const found: Inside[] = [];
  for await (const [name, handle] of folder.entries()) {
    if (handle.kind === "directory") found.push(...(await behind(handle, `${prefix}${name}/`)));
    else found.push([prefix + name, await handle.getFile()]);
  }
  return found;
}

async function within(folder: FileSystemDirectoryEntry, prefix: string): Promise<Inside[]> {
  const reader = folder.createReader();
  const found: Inside[] = [];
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
