for (const tree of all(".tree")) {
  const viewer = addViewer(tree);
  if (!nodes.size) continue;
  addSearch(tree, viewer, addCard(tree, viewer));
  tree.before(make("p", { className: "hint control" }, "Select a box for its result, inputs and source. Drag to move about."));
}
if (data.cuts.some((cuts) => cuts.texts.length > 1)) addSlider();
all("table").forEach(addSorting);
