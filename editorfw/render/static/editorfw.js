// Improves pages that work without it. No rule is evaluated here.

import { watchDefinitions } from "./design.js";
import { LiveForm } from "./form.js";
import { localizeTimes } from "./times.js";

localizeTimes(document);
const forms = [...document.querySelectorAll("form.ef:has([name=_form])")].map((form) => new LiveForm(form));
const designUrl = document.querySelector("meta[name=editorfw-design]")?.content;
if (designUrl) watchDefinitions(designUrl, forms);
