export function localizeTimes(root) {
  for (const time of root.querySelectorAll(".ef time[datetime]")) {
    const language = time.closest("[lang]")?.lang;
    time.textContent = new Date(time.dateTime).toLocaleString(language, { dateStyle: "medium", timeStyle: "short" });
  }
}
