// Improves pages that work without it. No rule is evaluated here.

import { keepDrafts } from "./drafts.js";

for (const time of document.querySelectorAll(".ef time[datetime]")) {
  const language = time.closest("[lang]")?.lang;
  time.textContent = new Date(time.dateTime).toLocaleString(language, { dateStyle: "medium", timeStyle: "short" });
}

for (const form of document.querySelectorAll("form.ef:has([name=_form])")) keepDrafts(form);
