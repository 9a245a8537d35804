// Sends the input to the server in the background, so that it outlives the tab.

const PAUSE_MS = 1000;

export function keepDrafts(form) {
  const words = JSON.parse(form.dataset.words);
  let timer;
  async function send() {
    clearTimeout(timer);
    timer = undefined;
    const body = new URLSearchParams([...new FormData(form)].filter(([, value]) => typeof value === "string"));
    body.set("_do", "draft");
    const answer = await fetch(form.getAttribute("action"), { method: "POST", body, keepalive: `${body}`.length < 60000 }).catch(() => null);
    form.querySelector(".ef-status").textContent = answer?.status === 204 ? words.draft_kept : words.draft_failed;
  }
  form.addEventListener("input", () => (timer ??= setTimeout(send, PAUSE_MS)));
  form.addEventListener("submit", () => (timer = clearTimeout(timer)));
  document.addEventListener("visibilitychange", () => timer && send());
}
