// For `editorfw serve --design`: follows changes to the definitions, and tells where a control comes from.

const POLL_MS = 400;

export async function watchDefinitions(url, forms) {
  for (const kind of ["pointerover", "focusin"]) document.addEventListener(kind, inspect);
  let known = document.querySelector("meta[name=editorfw-stamp]").content;
  for (;;) {
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    const answer = await fetch(url, { cache: "no-store" }).catch(() => null);
    const stamp = answer?.ok ? await answer.text() : known;
    if (stamp === known) continue;
    known = stamp;
    if (!forms.length) location.reload();
    for (const link of document.querySelectorAll("link[href*='theme.css']")) link.href = `${link.href.split("?")[0]}?${stamp}`;
    await Promise.all(forms.map((form) => form.refresh()));
  }
}

function inspect({ target }) {
  const control = target.closest(".ef-options")?.querySelector("[id]") ?? target;
  const entry = control.id && document.querySelector(`[data-control="${CSS.escape(control.id)}"]`);
  if (entry) document.querySelector(".ef-inspector").replaceChildren(...entry.cloneNode(true).childNodes);
}
