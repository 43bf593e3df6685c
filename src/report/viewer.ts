// The script inside each report.html.
import { decode } from "../storage/container.js";
import { CONTENT_KIND, type Content } from "./content.js";
import { reportElement } from "./layout/report.js";

/** The first line is the content, and each later one a series. */
const lines = document.getElementById("content")?.textContent?.split("\n") ?? [];

function bytesOn(line: number): Uint8Array {
  const letters = atob(lines[line]);
  const bytes = new Uint8Array(letters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = letters.charCodeAt(i);
  return bytes;
}

const content = decode<Omit<Content, "series">>(CONTENT_KIND, bytesOn(0));
document.getElementById("report")?.replaceChildren(reportElement(content, (index) => bytesOn(index + 1)));
