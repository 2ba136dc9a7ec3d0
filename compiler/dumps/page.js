"use strict";
const byId = (id) => document.getElementById(id);
const { file, source, items, stages } = JSON.parse(byId("data").textContent);

function make(tag, className, ...children) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  for (const child of children) element.append(child);
  return element;
}

const link = (text, target) => Object.assign(make("a", "", text), { href: `#${target}` });
const count = (number, noun) => `${number} ${noun}${number === 1 ? "" : "s"}`;

// Reading the IR's text

const TOKEN = /"(?:[^"\\]|\\.)*"|[\p{L}_][\p{L}\p{N}_$']*|\d+|:-|\^[<=]\d+|\s+|./gsu;
const NAME = /^["\p{L}_]/u;
const KEYWORD = /^(and|as|define|div|exists|goal|in|ite|lemma|mod|not|or|out|pred|slice|smt|type)$/;
const DECLARATION = /^(goal|pred|slice|type) /;
const ATTRIBUTE = /^(catamorphism|for|functional|needs|total)$/;

// An item as a list of parts: a clause's head, matches, calls and constraints, or a declaration's
// words. A part is a list of [text, class]. Sorts, origins and places have the class `detail`.
function partsOf(text) {
  const tokens = text.match(TOKEN), declaration = DECLARATION.test(text);
  const parts = [[]];
  let depth = 0, sortDepth = null, inConstraints = false, pastEnd = false;
  tokens.forEach((token, at) => {
    const previous = tokens[at - 1], next = tokens[at + 1], inBody = parts.length > 1;
    if (depth === sortDepth && /^[ ,)]$/.test(token) && previous !== ":") sortDepth = null;
    if (token === ":" && !declaration && (depth > 0 || inBody)) sortDepth ??= depth;
    if (/^[(\[]$/.test(token)) depth += 1;
    if (/^[)\]]$/.test(token)) depth -= 1;
    inConstraints ||= token === "{";
    pastEnd ||= token === "  ";

    const classify = () => {
      if (pastEnd || sortDepth !== null || token[0] === "^") return "detail";
      if (KEYWORD.test(token) || (declaration && at > 2 && ATTRIBUTE.test(token))) return "keyword";
      if (/^\d/.test(token)) return inBody || declaration ? "literal" : "faint";
      if (/^(true|false)$/.test(token)) return "literal";
      if (!NAME.test(token)) return "";
      const isCall = next === "(" && depth === 0 && !inConstraints && tokens[at - 2] !== "=";
      return isCall && !text.startsWith("type ") ? "predicate" : "name";
    };
    parts.at(-1).push([token[0] === "\n" ? " " : token, classify()]);
    const separates = /^\s/.test(token) && (declaration || /^(,|:-)$/.test(previous));
    if (separates && depth === 0 && !pastEnd) parts.push([]);
  });
  return parts;
}

// What a part says, whatever its place in the clause.
function meaning(part) {
  const said = part.filter(([, kind]) => kind !== "detail" && kind !== "faint");
  return said.map(([text]) => text).join("").replace(/[{}.,\s]|:-/g, "");
}

// Showing items and stages

// With `others`, the parts that none of those items has are marked.
function showItem(number, mark, stage, others = []) {
  const { text, label, rules, parents, line } = items[number];
  const known = new Set(others.flatMap((other) => partsOf(items[other].text).map(meaning)));
  const code = make("code");
  for (const part of partsOf(text)) {
    const element = make("span", "part");
    element.classList.toggle("differs", others.length > 0 && !known.has(meaning(part)));
    for (const [token, kind] of part) element.append(kind ? make("span", kind, token) : token);
    code.append(element);
  }
  const history = make("div", "history");
  const add = (...words) => history.append(history.hasChildNodes() ? " \u00b7 " : "", ...words);
  if (rules.length && mark !== "removed") add(rules.join("; "));
  for (const parent of parents) add("from ", link(`clause ${parent}`, `clause=${parent}`));
  if (line) add(link(`line ${line}`, `${stage}&line=${line}`));
  const last = removal[number];
  if (last && mark !== "removed") add(link(`until #${last}`, `stage=${last}&item=${number}`));
  const item = make("div", `item ${mark}`, code, history);
  item.dataset.number = number;
  if (label !== null) item.dataset.label = label;
  return item;
}

function showChanges(number, place) {
  const { changes } = stages[number];
  if (!changes.length) return [make("p", "faint", "This pass changed nothing.")];
  const blocks = [];
  let run = null;  // plain additions, or plain removals, share a block
  for (const [old, made] of changes) {
    const kind = old === null ? "added" : made.length ? null : "removed";
    if (!kind || kind !== run) blocks.push(make("div", "change"));
    run = kind;
    if (old !== null) blocks.at(-1).append(showItem(old, "removed", place, made));
    const sources = old === null ? [] : [old];
    for (const each of made) blocks.at(-1).append(showItem(each, "added", place, sources));
  }
  return blocks;
}

function showListing(number, other, mark, place) {
  const kept = new Set((stages[other] ?? stages[number]).listing);
  return stages[number].listing.map((n) => showItem(n, kept.has(n) ? "" : mark, place));
}

const VIEWS = {
  changes: showChanges,
  before: (number, place) => showListing(number - 1, number, "removed", place),
  after: (number, place) => showListing(number, number - 1, "added", place),
};

function showStage(number, view) {
  const { name, summary = "", counters = {}, steps = [], changes } = stages[number];
  byId("title").textContent = number ? `${number}. ${name}` : "The input";
  byId("summary").textContent = summary;
  byId("views").replaceChildren();
  for (const each of changes ? Object.keys(VIEWS) : []) {
    const tab = link(each, `stage=${number}&view=${each}`);
    tab.classList.toggle("current", each === view);
    byId("views").append(tab);
  }
  const main = byId("stage");
  main.replaceChildren();
  const counts = Object.entries(counters).map(([counter, value]) => `${counter}: ${value}`);
  if (steps.length || counts.length) {
    const heading = [count(steps.length, "kernel step"), ...counts].join(" \u00b7 ");
    main.append(make("details", "", make("summary", "", heading), make("pre", "", steps.join("\n"))));
  }
  for (const element of VIEWS[view](number, `stage=${number}&view=${view}`)) main.append(element);
  main.scrollTop = 0;
}

// Finding one's way. The address says what is shown, so the browser's history works.

const removal = {};  // the stage that removes an item
stages.forEach(({ changes = [] }, number) => changes.forEach(([old]) => (removal[old] = number)));

let current = {};
function navigate() {
  const target = new URLSearchParams(location.hash.slice(1));
  // Attempts reuse labels, so the nearest clause before the current stage is the one meant.
  const labelled = items.filter(({ label }) => label !== null && `${label}` === target.get("clause"));
  const clause = labelled.findLast(({ stage }) => stage <= current.number) ?? labelled[0];
  const asked = clause ? clause.stage : Number(target.get("stage"));
  const number = stages[asked] ? asked : 0;
  const chosen = Object.keys(VIEWS).find((each) => each === target.get("view"));
  const view = stages[number].changes ? (chosen ?? "changes") : "after";
  if (number !== current.number || view !== current.view) showStage(number, view);
  current = { number, view };

  for (const element of document.querySelectorAll(".focus")) element.classList.remove("focus");
  const wanted = ({ dataset }) =>
    clause ? dataset.label === `${clause.label}` : dataset.number === target.get("item");
  const item = [...document.querySelectorAll(".item")].findLast(wanted);
  const line = item ? items[item.dataset.number].line : target.get("line");
  for (const element of [byId("stages").children[number], item, byId("source").children[line - 1]]) {
    element?.classList.add("focus");
    element?.scrollIntoView({ block: element.matches("tr") ? "nearest" : "center" });
  }
}

function step({ key, ctrlKey, metaKey, altKey }) {
  const direction = !ctrlKey && !metaKey && !altKey && { n: 1, p: -1 }[key];
  if (!direction) return;
  let number = current.number + direction;
  while (stages[number]?.changes?.length === 0) number += direction;
  if (stages[number]) location.hash = `stage=${number}`;
}

function markUses({ target }) {
  const name = target.matches(".name, .predicate") && !target.matches(".marked") && target.textContent;
  for (const element of document.querySelectorAll(".name, .predicate")) {
    element.classList.toggle("marked", element.textContent === name);
  }
}

document.title = `chcc: ${file}`;
byId("file").append(file);
source.forEach((text, index) => {
  byId("source").append(make("pre", "", make("span", "number", index + 1), text));
});
stages.forEach(({ name, clauses, predicates, seconds, changes }, number) => {
  const time = seconds === undefined ? "" : (1000 * seconds).toFixed(1);
  const cells = [number, link(name, `stage=${number}`), clauses, predicates, time];
  const idle = changes?.length === 0 ? "idle" : "";
  byId("stages").append(make("tr", idle, ...cells.map((cell) => make("td", "", cell))));
});
byId("verbose").onchange = ({ target }) => document.body.classList.toggle("verbose", target.checked);
byId("stage").onclick = markUses;
addEventListener("keydown", step);
addEventListener("hashchange", navigate);
navigate();
