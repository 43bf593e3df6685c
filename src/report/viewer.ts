// The script inside each report.html.
import { decode } from "../storage/container.js";
import { CONTENT_KIND, type Content } from "./content.js";
import { reportElement } from "./layout/report.js";

const letters = atob(document.getElementById("content")?.textContent ?? "");
const bytes = new Uint8Array(letters.length);
for (let i = 0; i < bytes.length; i++) bytes[i] = letters.charCodeAt(i);
document.getElementById("report")?.replaceChildren(reportElement(decode<Content>(CONTENT_KIND, bytes)));
