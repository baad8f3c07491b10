// The files that are embedded in the page, each gzipped and then in base64.

export function embedded(): Record<string, string> {
  const scripts = document.querySelectorAll<HTMLElement>("script[data-asset]");
  return Object.fromEntries([...scripts].map((each) => [each.dataset.asset, each.textContent]));
}

export function unpacked(asset: string | undefined): Response {
  const text = atob(asset ?? "");
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  // Not through a Blob: in WebKit a worker cannot read one.
  return new Response(new Response(bytes).body?.pipeThrough(new DecompressionStream("gzip")));
}

/** From file://, a data: URL is the only place that a module can come from. */
export async function moduleUrl(asset: string | undefined): Promise<string> {
  return `data:text/javascript;charset=utf-8,${encodeURIComponent(await unpacked(asset).text())}`;
}
