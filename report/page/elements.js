"use strict";

// Everything that comes from the program is set as text, never as markup.
function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// For lists that may be longer than a call can have arguments.
function fill(parent, children) {
  const fragment = document.createDocumentFragment();
  for (const child of children) fragment.append(child);
  parent.replaceChildren(fragment);
  return parent;
}

const byId = (id) => document.getElementById(id);
const button = (className, onclick, ...children) =>
  element("button", { type: "button", className, onclick }, ...children);
const faint = (text) => element("p", { className: "faint" }, text);
const keyOf = (place) => `${place.line}:${place.file}`;
const shortPlace = (place) => place.file.split("/").pop() + (place.line ? `:${place.line}` : "");
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

// Nearer is darker (thesis 10.1). What no chain of dependences explains has the distance Infinity.
function shade(made, distance) {
  made.style.setProperty("--near", distance === Infinity ? 0.1 : 0.2 + 0.55 * 0.75 ** Math.max(distance - 1, 0));
  return made;
}
