// Files that are dropped or chosen. The server never learns where they are, so the page follows them itself, in the
// browsers that allow it.

const input = document.getElementById("file");
const isStudy = (file) => /\.toml$/i.test(file.name);
const stampOf = (file) => `${file.lastModified} ${file.size}`;
let followed = null;

/** `send` uploads one file. */
export function takeFiles(send) {
  async function take(files, handles = []) {
    const plant = files.find((file) => !isStudy(file));
    const isTaken = !plant || (await send(plant));
    if (plant && isTaken) {
      const handle = (await Promise.all(handles)).find((each) => each?.name === plant.name);
      followed = handle && { handle, sent: stampOf(plant), seen: stampOf(plant) };
    }
    if (isTaken && files.some(isStudy)) await send(files.find(isStudy));
  }

  addEventListener("dragover", (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.add("dropping");
  });
  addEventListener("dragleave", () => document.body.classList.remove("dropping"));
  addEventListener("drop", (event) => {
    const { files, items } = event.dataTransfer;
    document.body.classList.remove("dropping");
    if (!files.length) return;
    event.preventDefault();
    take([...files], [...items].map((item) => item.getAsFileSystemHandle?.().catch(() => null)));
  });
  input.addEventListener("change", () => take([...input.files]).then(() => (input.value = "")));
  addEventListener("click", async (event) => {
    if (event.target.id !== "pick") return;
    if (!window.showOpenFilePicker) return input.click();
    try {
      const handles = await showOpenFilePicker({ multiple: true });
      take(await Promise.all(handles.map((handle) => handle.getFile())), handles);
    } catch (error) {
      if (error.name !== "AbortError") input.click();
    }
  });
}

export const isFollowing = (name) => followed?.handle.name === name;

/** The plant's file, once a save of it has come to its end. */
export async function savedAgain() {
  const file = await followed?.handle.getFile().catch(() => null);
  if (!file) return null;
  const isSettled = stampOf(file) === followed.seen;
  followed.seen = stampOf(file);
  if (!isSettled || followed.seen === followed.sent) return null;
  followed.sent = followed.seen;
  return file;
}
