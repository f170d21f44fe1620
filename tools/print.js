// Lay out the one-page build for paper, and return a list of what is still wrong.
async () => {
  const article = document.querySelector("article");
  const all = (selector) => [...article.querySelectorAll(selector)];
  const make = (tag, className, text) =>
    Object.assign(document.createElement(tag), { className, textContent: text ?? "" });
  document.body.replaceChildren(
    Object.assign(make("div", "bd-content"), { id: "book" }),
  );
  document.getElementById("book").append(article);

  // Paper cannot unfold: leave out the folded code, and open everything else.
  all(".tag_hide-input details.hide").forEach((fold) => fold.remove());
  all(".tag_hide-cell .cell_input").forEach((code) => code.remove());
  all(".tag_hide-cell:not(:has(.cell_output))").forEach((cell) => cell.remove());
  all(".toggle-hidden").forEach((fold) => fold.classList.remove("toggle-hidden"));
  for (const fold of all("details")) {
    const [summary, ...content] = fold.children;
    const named = fold.matches(".sd-dropdown");
    fold.replaceWith(...(named ? [make("p", "fold-title", summary.textContent)] : []), ...content);
  }

  // Sphinx nests every chapter under the front page, so raise their headings again.
  const contents = make("div", "chapter contents");
  contents.append(make("h1", "", "Contents"));
  for (const part of all(".toctree-wrapper")) {
    const list = make("ul", "");
    for (const chapter of part.querySelectorAll(":scope > section")) {
      chapter.classList.add("chapter");
      for (const old of chapter.querySelectorAll("h2, h3, h4, h5")) {
        const raised = make(`h${old.tagName[1] - 1}`, "");
        raised.append(...old.childNodes);
        old.replaceWith(raised);
      }
      const link = make("a", "", chapter.querySelector("h1").firstChild.textContent);
      link.href = `#${chapter.id}`;
      list.appendChild(make("li", "")).append(link);
    }
    contents.append(list);
  }
  article.querySelector(".toctree-wrapper").before(contents);

  // Links to other pages become links within the PDF; files cannot be linked.
  for (const link of all("a[href]")) {
    if (link.origin !== location.origin) continue;
    const anchor = link.hash.split("#").pop();
    const page = link.hash.split("#")[1];
    const found = [anchor, page].find((id) => id && document.getElementById(id));
    if (found) link.href = `#${found}`;
    else link.removeAttribute("href");
  }

  await Promise.all(all("img").map((image) => image.decode()));
  const boxes = "mjx-container[display], .eoq-table, .pst-scrollable-table-container";
  for (const box of all(boxes)) {
    const fit = box.clientWidth / box.scrollWidth;
    if (fit < 1 && fit > 0.7) box.firstElementChild.style.zoom = 0.98 * fit;
  }
  const report = (what) => (node) => `${what}: ${node.textContent.trim().slice(0, 70)}`;
  return [
    ...all(`pre, ${boxes}`)
      .filter((node) => node.scrollWidth > node.clientWidth + 2)
      .map(report("clipped")),
    ...all(".math:not(:has(mjx-container)), mjx-merror").map(report("maths")),
    ...all(".eoq-explorer").map(report("no still picture")),
  ];
}
