// Draws the rows that are open, and the detail of one. entities.py says what the data holds.
// A link is a row's number, negated if it is inferred. Text from files only ever goes into textContent.
"use strict";
const PAGE = 200, SCREEN = 30; // rows
const [tree, search, detail, statusLine] = ["#tree", "input", "dialog", "#status"].map(each => document.querySelector(each));
let data, rows, reasons, opener;

function unpacked(id) {
  const text = atob(document.getElementById(id).textContent), bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

function make(parent, tag, textContent = "", className = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { textContent, className }));
}

const rowOf = link => rows[Math.abs(link)];
const counted = (count, one, many) => `${count.toLocaleString("en")} ${count === 1 ? one : many}`;

function addPaged(list, items, add) {
  items.slice(0, PAGE).forEach(item => add(make(list, "li"), item));
  if (items.length <= PAGE) return;
  const last = make(list, "li");
  make(last, "button", `${(items.length - PAGE).toLocaleString("en")} more`, "more").onclick = () => {
    const before = last.previousSibling;
    last.remove();
    addPaged(list, items.slice(PAGE), add);
    before.nextSibling.querySelector(".name")?.focus();
  };
}

function addName(item, link) {
  const row = rowOf(link), sign = row.unsatisfiable ? "⊥ " : row.individual ? "◆ " : "";
  const style = row.unsatisfiable ? "unsatisfiable" : row.obsolete ? "obsolete" : link < 0 ? "inferred" : "";
  const name = make(item, "button", sign + (row.title ?? row.iris[0]) + (link < 0 ? " *" : ""), "name " + style);
  name.title = row.iris[0];
  name.onclick = () => {
    if (!detail.contains(name)) opener = name;
    history.pushState(Math.abs(link), "");
    showDetail(Math.abs(link));
  };
  return name;
}

// The hierarchy

function addToggle(item, label, fill) {
  const toggle = make(item, "button", "", "toggle");
  toggle.tabIndex = -1; // the arrow keys work it
  toggle.setAttribute("aria-label", "Below " + label);
  toggle.setAttribute("aria-expanded", false);
  toggle.onclick = () => {
    const list = item.querySelector("ul");
    list ? list.remove() : fill(make(item, "ul"));
    toggle.setAttribute("aria-expanded", !list);
  };
  return toggle;
}

function addRow(item, link) {
  const row = rowOf(link);
  if (row.children.length) addToggle(item, row.title, list => addChildren(list, row.children)).size = row.children.length;
  addName(item, link);
}

function addChildren(list, links) {
  const folded = links.filter(link => rowOf(link).folded), rest = links.filter(link => !rowOf(link).folded);
  addPaged(list, folded.length ? [...rest, folded] : rest, (item, each) => (each === folded ? addFold : addRow)(item, each));
}

function addFold(item, links) {
  const label = counted(links.length, "obsolete term", "obsolete terms");
  const toggle = addToggle(item, label, list => addPaged(list, links, addRow));
  make(item, "button", label, "name obsolete").onclick = toggle.onclick;
}

function moveInTree(event) {
  const item = event.target.closest("li"), toggle = item.querySelector(":scope > .toggle");
  const stops = [search, ...tree.querySelectorAll(".name, .more")], isOpen = !!item.querySelector("ul");
  const step = by => stops[stops.indexOf(item.querySelector(".name, .more")) + by]?.focus();
  if (event.key === "ArrowDown") step(1);
  else if (event.key === "ArrowUp") step(-1);
  else if (event.key === "ArrowRight") isOpen ? step(1) : toggle?.click();
  else if (event.key === "ArrowLeft") isOpen ? toggle.click() : item.parentNode.closest("li")?.querySelector(".name").focus();
  else return;
  event.preventDefault();
}

// Search

// The words as they are, as an OBO id, and as a prefixed name.
function spellings(words) {
  const expanded = data.prefixes.filter(([prefix]) => words.startsWith(prefix.toLowerCase() + ":"))
    .map(([prefix, iri]) => iri.toLowerCase() + words.slice(prefix.length + 1));
  return [...new Set([words, words.replace(":", "_"), words.replace(":", "#_"), ...expanded])];
}

// Exact matches, then prefixes, starts of words, other parts of names and parts of IRIs. Obsolete terms follow the others.
function rank(row, words, sought) {
  row.keys ??= [row.names ?? [row.title ?? ""], row.iris].map(texts => texts.map(each => each.toLowerCase()));
  const [names, iris] = row.keys, isInIri = iris.some(iri => sought.some(each => iri.includes(each)));
  if (!isInIri && !names.some(name => name.includes(words))) return -1;
  const ids = isInIri ? iris.flatMap(iri => [iri, iri.split(/[#/:]/).pop()]) : [];
  if (names.includes(words) || ids.some(id => sought.includes(id))) return row.obsolete ? 1 : 0;
  const tests = [name => name.startsWith(words), name => name.includes(" " + words), name => name.includes(words)];
  const passed = tests.findIndex(test => names.some(test));
  return 2 + (passed < 0 ? tests.length : passed) + (row.obsolete ? tests.length + 1 : 0);
}

function showMatches(words) {
  const sought = spellings(words), length = at => rows[at].title?.length ?? 0;
  const ranks = rows.map(row => rank(row, words, sought)), found = [...rows.keys()].filter(at => ranks[at] >= 0);
  found.sort((a, b) => ranks[a] - ranks[b] || length(a) - length(b));
  statusLine.textContent = counted(found.length, "match", "matches");
  addPaged(tree, found, (item, at) => {
    addRow(item, at);
    const parents = rows[at].parents.slice(0, 3).map(link => rowOf(link).title);
    if (parents.length) make(item, "small", "in " + parents.join(", "));
  });
}

function showHierarchy() {
  const words = search.value.trim().toLowerCase();
  tree.replaceChildren();
  if (words) return showMatches(words);
  statusLine.textContent = (data.complete ? "" : "The reasoning is incomplete, so links may be missing. ")
    + (data.annotated ? "" : "Definitions and marks of obsolescence could not be read for this page.");
  addPaged(tree, [...rows.keys()].filter(at => !rows[at].parents.length).reverse(), addRow);
  // Thing opens, as does Nothing with few classes, and then further levels while they fit on a screen.
  const closed = () => [...tree.querySelectorAll(".toggle[aria-expanded=false]")].filter(each => each.size);
  closed().filter(each => each.parentNode === tree.lastChild || each.size <= SCREEN / 3).forEach(each => each.click());
  for (let level; (level = closed()).length; level.forEach(each => each.click())) {
    if (level.reduce((sum, each) => sum + each.size, tree.querySelectorAll(".name").length) > SCREEN) break;
  }
}

// The detail

function addSection(heading, items, add, className) {
  if (!items?.length) return;
  make(detail, "h3", heading + (items.length > 5 ? ` (${items.length.toLocaleString("en")})` : ""));
  addPaged(make(detail, "ul", "", className), items, add);
}

function addWhy(item, child, parent) {
  const why = make(item, "details", "", "why"), reason = reasons.links[`${child} ${parent}`];
  make(why, "summary", "Why?");
  if (!reason) {
    const axiom = `<${rows[child].iris[0]}> ${rows[child].individual ? "Type" : "SubClassOf"} <${rows[parent].iris[0]}>`;
    make(why, "p", "This explanation is left out, to keep the page small and quick to make. To get it, run:");
    make(why, "code", `owl-lite explain ${data.inputs} --axiom '${axiom.replaceAll("'", "'\\''")}'`);
    return why;
  }
  const list = make(why, "ul", reason.axioms.length ? "" : "This holds in every ontology.", "axioms");
  reason.axioms.forEach((axiom, at) => make(list, "li", reasons.axioms[axiom]).style.setProperty("--depth", reason.depths[at]));
  if (reason.steps.length) {
    const proof = make(why, "details");
    make(proof, "summary", "Step by step");
    const steps = make(proof, "ul", "", "axioms");
    reason.steps.forEach(step => make(steps, "li", step));
  }
  return why;
}

function membersBelow(at) {
  const seen = new Set([at]);
  for (const each of seen) rows[each].children.forEach(link => seen.add(Math.abs(link)));
  const direct = new Set(rows[at].children.map(Math.abs));
  return [...seen].filter(each => each !== at && rows[each].individual && !direct.has(each));
}

function showDetail(at) {
  if (at === null) return detail.close();
  const row = rows[at], above = row.individual ? "types" : "parents";
  const addText = (item, text) => item.textContent = text;
  const addChild = (item, link) => { addName(item, link); if (link < 0) addWhy(item, -link, at); };
  detail.replaceChildren();
  Object.assign(make(detail, "button", "Close"), { id: "close", onclick: () => detail.close() });
  const heading = Object.assign(make(detail, "h2", row.title), { id: "chosen", tabIndex: -1 });
  row.iris.slice(0, PAGE).forEach(iri => make(make(detail, "p"), "small", iri));
  if (row.unsatisfiable) make(detail, "p", "Unsatisfiable: it can have no member.", "unsatisfiable");
  if (row.obsolete) make(detail, "p", "Obsolete.", "obsolete");
  if (row.definition) make(detail, "p", row.definition);
  addSection("Logical definition", row.equivalents, addText, "axioms");
  addSection("Stated " + above, row.stated, addName);
  addSection("Stated conditions", row.conditions, addText, "axioms");
  addSection("Inferred " + above, row.inferredParents, (item, parent) => {
    addName(item, parent);
    addWhy(item, at, parent).open = !!row.unsatisfiable;
  });
  addSection("Subclasses", row.children.filter(link => !rowOf(link).individual), addChild);
  addSection("Members", row.children.filter(link => rowOf(link).individual), addChild);
  addSection("Members of its subclasses", membersBelow(at), addName);
  // On a narrow screen it covers the page.
  if (!detail.open) matchMedia("(max-width: 56rem)").matches ? detail.showModal() : detail.show();
  heading.focus();
}

async function start() {
  [data, reasons] = await Promise.all(["entities", "reasons"].map(unpacked));
  rows = data.rows;
  if (!rows.length) {
    document.querySelectorAll("input, #legend, #to-search").forEach(each => each.remove());
    return statusLine.textContent = "An inconsistent ontology has none.";
  }
  rows.forEach(row => Object.assign(row, { children: row.children ?? [], parents: [], inferredParents: [] }));
  rows.forEach((row, at) => row.children.forEach(link => {
    rowOf(link).parents.push(at);
    if (link < 0) rowOf(link).inferredParents.push(at);
  }));
  // An obsolete class stays in sight if anything below it is still in use.
  const inSight = new Set(rows.filter(row => !row.obsolete || row.unsatisfiable));
  for (const row of inSight) row.parents.forEach(at => inSight.add(rows[at]));
  rows.forEach(row => row.folded = !inSight.has(row));

  search.value = new URLSearchParams("q=" + location.hash.slice(1).replace(/[+&]/g, encodeURIComponent)).get("q");
  search.oninput = showHierarchy;
  search.onkeydown = event => {
    const first = tree.querySelector(".name");
    if (event.key === "Enter") first?.click();
    else if (event.key === "ArrowDown") first?.focus();
    else return;
    event.preventDefault();
  };
  tree.onkeydown = moveInTree;
  detail.onkeydown = event => { if (event.key === "Escape") detail.close(); };
  detail.onclose = () => opener?.focus();
  onpopstate = event => showDetail(event.state);
  showHierarchy();
}

const repairs = document.getElementById("repairs");
document.getElementById("to-search").onclick = () => search.focus();
Object.assign(document.getElementById("to-repairs"), { hidden: !repairs, onclick() {
  detail.close();
  opener = Object.assign(repairs, { tabIndex: -1 });
  repairs.focus();
} });
const ready = start();
