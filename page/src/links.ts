// The links that save a result.

import { el } from "./dom";
import type { Bytes, Download } from "./types";

export type Linker = (download: Download, isMain?: boolean) => HTMLElement;

let urls: string[] = [];

export function forgetDownloads(): void {
  for (const url of urls) URL.revokeObjectURL(url);
  urls = [];
}

export function linker(files: Map<string, Bytes>, names: Record<string, string>): Linker {
  return ({ path, label }, isMain = false) => {
    const name = names[path] ?? path;
    const type = "application/octet-stream";
    const href = URL.createObjectURL(new Blob([files.get(path) ?? ""], { type }));
    urls.push(href);
    const attributes = { href, download: name, class: isMain ? "button primary" : "button" };
    return el("a", attributes, `${label}\u2002`, el("small", {}, name));
  };
}
