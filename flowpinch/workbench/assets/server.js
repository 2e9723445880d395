// Every address is relative, so each request carries the secret that is in the page's own.

async function ask(path, options) {
  const response = await fetch(path, options);
  return response.ok ? response.json() : { fault: `That failed, and nothing was changed. ${await response.text()}` };
}

export const get = (path) => ask(path);
export const post = (path, sent) => ask(path, { method: "POST", body: JSON.stringify(sent) });

export async function upload(file) {
  const { mostBytes, tooLarge } = document.body.dataset;
  if (file.size > Number(mostBytes)) return { fault: `${file.name}: ${tooLarge}` };
  let body;
  try {
    body = await file.arrayBuffer();
  } catch {
    return { fault: `${file.name} can't be read. Give a file, not a folder, once its program has saved it.` };
  }
  return ask(`file?name=${encodeURIComponent(file.name)}`, { method: "POST", body });
}
