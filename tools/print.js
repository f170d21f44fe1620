// Gather the site's pages into one, lay it out for paper, and list what is still wrong.
async ([config, toc]) => {
  const make = (tag, className, text = "") =>
    Object.assign(document.createElement(tag), { className, textContent: text });
  const book = make("article", "bd-article");
  const all = (selector) => [...book.querySelectorAll(selector)];

  const cover = book.appendChild(make("div", "title-page"));
  cover.append(make("h1", "", config.title), make("p", "", `by ${config.author}`));
  const contents = book.appendChild(make("div", "chapter contents"));
  contents.append(make("h1", "", "Contents"));

  // Anchors get their page's name in front, so that links work inside the one file.
  const anchor = (url) => url.pathname.replace(/\W/g, "-") + url.hash.slice(1);
  for (const part of [{ chapters: [{ file: toc.root }] }, ...toc.parts]) {
    if (part.caption) contents.append(make("p", "fold-title", part.caption));
    for (const { file } of part.chapters) {
      const url = new URL(`/${file}.html`, location);
      const text = await (await fetch(url)).text();
      const page = new DOMParser().parseFromString(text, "text/html");
      const article = page.querySelector("article");
      const each = (selector, change) => article.querySelectorAll(selector).forEach(change);
      each(".toctree-wrapper, a.headerlink, script", (node) => node.remove());
      each("[id]", (node) => (node.id = anchor(url) + node.id));
      each("img", (image) => (image.src = new URL(image.getAttribute("src"), url)));
      each("a[href]", (link) => {
        const to = new URL(link.getAttribute("href"), url);
        if (to.origin !== url.origin) return;
        if (to.pathname.endsWith(".html")) link.href = `#${anchor(to)}`;
        else link.removeAttribute("href");
      });
      const title = article.querySelector("h1");
      if (file === toc.root) title.textContent = "Introduction";
      const entry = contents.appendChild(make("a", "entry", title.textContent));
      entry.href = `#${anchor(url)}`;
      entry.append(make("span", "page-number"));
      const chapter = book.appendChild(make("div", "chapter"));
      chapter.id = anchor(url);
      chapter.append(...article.childNodes);
    }
  }

  // Paper cannot unfold: leave out the folded code, and open everything else.
  all(".tag_hide-input details.hide, .tag_hide-cell .cell_input").forEach((n) => n.remove());
  all(".admonition.dropdown").forEach((fold) => fold.classList.remove("dropdown"));
  for (const fold of all("details")) {
    const [summary, ...content] = fold.children;
    if (fold.matches(".sd-dropdown")) fold.before(make("p", "fold-title", summary.textContent));
    fold.replaceWith(...content);
  }
  all("div.cell:not(:has(.cell_input, .cell_output))").forEach((cell) => cell.remove());

  document.body.replaceChildren(make("div", "bd-content"));
  document.body.firstChild.append(book);
  document.title = config.title;
  MathJax.typesetClear();
  await MathJax.typesetPromise([book]);
  await Promise.all(all("img").map((image) => image.decode()));
  await document.fonts.ready;

  const boxes = "mjx-container[display], .eoq-table, .pst-scrollable-table-container";
  for (const box of all(boxes)) {
    const fit = box.clientWidth / box.scrollWidth;
    if (fit < 1 && fit > 0.7) box.firstElementChild.style.zoom = 0.98 * fit;
  }
  const report = (what) => (node) =>
    `${what} in ${node.closest(".chapter").id}: ${node.textContent.trim().slice(0, 60)}`;
  const clipped = (node) =>
    node.scrollWidth > node.clientWidth + 2 ||
    node.getBoundingClientRect().right > innerWidth + 2;
  return [
    ...all(`pre, table.table, ${boxes}`).filter(clipped).map(report("clipped")),
    ...all(".math:not(:has(mjx-container)), mjx-merror").map(report("bad maths")),
    ...all(".eoq-explorer").map(report("no still picture")),
  ];
}
