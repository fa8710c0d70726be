// Sending files in pieces. After a broken connection the server says where to carry on.

const PIECE = 8 * 2 ** 20;
const BATCH = 1000;
const LITTER = /(^|\/)(\.[^/]*|~\$[^/]*|__MACOSX|Thumbs\.db|desktop\.ini)(\/|$)/i;

export const pause = (seconds) => new Promise((resolve) => setTimeout(resolve, 1000 * seconds));

/** [name, File] pairs of what was dropped, with the files in its folders. */
export async function dropped(transfer) {
  const plain = [...transfer.files];
  const entries = [...transfer.items].map((item) => item.webkitGetAsEntry()).filter(Boolean);
  if (!entries.length) return chosen(plain);
  return (await Promise.all(entries.map(filesIn))).flat();
}

export function chosen(files) {
  return [...files].map((file) => [file.webkitRelativePath || file.name, file]);
}

async function filesIn(entry) {
  if (entry.isFile) return [[entry.fullPath.slice(1), await new Promise((...ends) => entry.file(...ends))]];
  const reader = entry.createReader();
  const found = [];
  for (;;) {
    const batch = await new Promise((...ends) => reader.readEntries(...ends));
    if (!batch.length) return found;
    found.push(...(await Promise.all(batch.map(filesIn))).flat());
  }
}

/** `report(sent, total, text)` is told how it goes. Throws with the server's reason for refusing. */
export async function upload(url, token, pairs, report) {
  const files = pairs.filter(([name]) => !LITTER.test(name));
  const total = files.reduce((sum, [, file]) => sum + file.size, 0);
  let sent = 0;
  const waiting = () => report(sent, total, "The connection is lost. The upload carries on as soon as it is back.");
  const send = (address, method, body) => call(address, { method, body, headers: { "X-CSRFToken": token } }, waiting);

  const announced = [];
  for (let first = 0; first < files.length; first += BATCH) {
    const batch = files.slice(first, first + BATCH);
    const listed = batch.map(([name, file]) => ({ name, size: file.size, modified: String(file.lastModified) }));
    announced.push(...(await send(url, "POST", JSON.stringify({ files: listed }))));
  }
  for (const [index, [name, file]] of files.entries()) {
    let { id, received } = announced[index];
    sent += received;
    while (received < file.size) {
      report(sent, total, `Uploading ${name} (${index + 1} of ${files.length})`);
      const piece = await file.slice(received, received + PIECE).arrayBuffer().catch(() => {
        throw new Error(`${name} has changed, or cannot be read. Choose it again.`);
      });
      const answer = await send(`${url}/${id}?offset=${received}`, "PUT", piece);
      sent += answer.received - received;
      received = answer.received;
    }
  }
}

async function call(address, options, waiting) {
  for (let seconds = 0.5; ; seconds = Math.min(2 * seconds, 10)) {
    const response = await fetch(address, options).catch(() => null);
    const answer = await response?.json().catch(() => null);
    if (response?.ok && answer) return answer;
    if (!response || response.ok || response.status > 501) waiting();
    else if (answer?.findings[0].code !== "busy") throw new Error(reasons(response, answer));
    await pause(seconds);
  }
}

function reasons(response, answer) {
  const lines = answer?.findings.map(({ file, message }) => (file ? `${file}: ${message}` : message));
  return lines?.join(" ") ?? `The upload was refused, with status ${response.status}.`;
}
