export const style = `
:root { color-scheme: light dark; --page: #faf9f7; --card: #fff; --text: #1f2328; --soft: #5d6570; --line: #e4e1db;
  --chip: #f1efea; --accent: #9a4a12; --get: #12683c; --post: #1b56b3; --put: #85570a; --delete: #b3261e; --ws: #6b3fb5;
  --mono: ui-monospace, SFMono-Regular, Menlo, Consolas, "DejaVu Sans Mono", monospace }
@media (prefers-color-scheme: dark) { :root { --page: #15171a; --card: #1d2024; --text: #e7e6e3; --soft: #a0a6af;
  --line: #31353b; --chip: #292d33; --accent: #f0a868; --get: #6fd39b; --post: #8bb8ff; --put: #e8bf6a; --delete: #ff9188; --ws: #c3a2ff } }
* { box-sizing: border-box }
[hidden] { display: none !important }
body { margin: 0; display: grid; grid-template-columns: 18rem minmax(0, 1fr); background: var(--page); color: var(--text);
  font: 15px/1.5 system-ui, sans-serif; overflow-wrap: anywhere }
a { color: inherit; text-decoration: none }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 2px }
code { font: .9em var(--mono) }
p { margin: .25rem 0; color: var(--soft); white-space: pre-line }
ul { margin: 0; padding: 0; list-style: none }
small { color: var(--soft); font-size: .8rem; font-weight: 400 }
aside { position: sticky; top: 0; height: 100vh; overflow-y: auto; padding: 1.25rem 1rem; border-right: 1px solid var(--line) }
input { width: 100%; padding: .5rem .75rem; border: 1px solid var(--line); border-radius: 8px; background: var(--card); color: inherit; font: inherit; font-size: 1rem }
nav h2 { margin: 1.25rem .5rem .25rem; color: var(--soft); font-size: .8rem }
nav a { display: flex; gap: .5rem; align-items: baseline; padding: .2rem .5rem; border-radius: 6px; font-size: .9rem }
nav a:hover { background: var(--chip) }
nav .method { width: 3.25rem; font-size: .7rem }
main { max-width: 68rem; padding: 2rem 2.5rem 5rem }
h1 { margin: 0 0 .25rem; font-size: 1.9rem; line-height: 1.2 }
header a { color: var(--accent); text-decoration: underline; text-underline-offset: 3px }
main h2 { margin: 2.5rem 0 .75rem; font-size: 1.2rem }
article { margin-bottom: 1rem; padding: 1.1rem 1.25rem; border: 1px solid var(--line); border-radius: 10px; background: var(--card); scroll-margin-top: 1rem }
article:target { border-color: var(--accent) }
h3 { margin: 0; font-size: 1.1rem }
h3 a { display: flex; gap: .6rem; align-items: baseline }
h3 code { font-weight: 600 }
h4 { margin: 1.1rem 0 .25rem; font-size: .9rem }
h4 small { margin-left: .35rem }
.summary { color: var(--text) }
.method { flex: none; color: var(--soft); font: 700 .85rem var(--mono) }
.get { color: var(--get) } .post { color: var(--post) } .put, .patch { color: var(--put) } .delete { color: var(--delete) } .ws { color: var(--ws) }
.notes, .field { display: flex; flex-wrap: wrap; gap: .2rem .5rem; align-items: baseline }
.notes { margin-top: .4rem; color: var(--soft); font-size: .85rem }
.access, .limit { padding: 0 .45rem; border-radius: 5px; background: var(--chip); color: var(--soft); font-size: .78rem }
.access { color: var(--accent) }
.columns { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(20rem, 100%), 1fr)); gap: 0 2.5rem }
.fields > li, .errors > li { padding: .35rem 0; border-top: 1px solid var(--line) }
.fields .fields { margin: .25rem 0 0 .25rem; padding-left: .8rem; border-left: 2px solid var(--line) }
.fields .fields > li { padding: .2rem 0; border: 0 }
.fields p, .errors { margin: 0; font-size: .87rem }
.field code, .errors code { font-weight: 600 }
.errors code { margin-right: .35rem; color: var(--delete) }
.type { color: var(--soft); font-size: .85rem }
.required { color: var(--accent); font-size: .75rem }
@media (max-width: 52rem) {
  body { display: block }
  aside { z-index: 1; height: auto; padding: .6rem 1rem; border: 0; border-bottom: 1px solid var(--line); background: var(--page) }
  nav { display: none }
  main { padding: 1.25rem 1rem 3rem }
  article { padding: 1rem; scroll-margin-top: 4.5rem }
}`;

/** Filters the routes. The page is whole without it. */
export const script = `
const filter = document.querySelector("input");
filter.addEventListener("input", () => {
  const words = filter.value.toLowerCase().split(" ");
  for (const link of document.querySelectorAll("nav a")) {
    const article = document.getElementById(link.getAttribute("href").slice(1));
    const text = [...article.querySelectorAll("h3, .summary, .notes")].map((part) => part.textContent).join(" ").toLowerCase();
    link.hidden = article.hidden = !words.every((word) => text.includes(word));
  }
  for (const group of document.querySelectorAll(".group")) group.hidden = !group.querySelector(":scope > :not(h2, [hidden])");
  document.getElementById("nothing").hidden = !!document.querySelector("nav a:not([hidden])");
});`;
