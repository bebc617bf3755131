
async function render() {
  const summary = await unpack(document.querySelector("script.summary"));
  const indexes = await Promise.all([...document.querySelectorAll("script.index")].map(unpack));
  const requirements = new Map(indexes.flatMap((index) => Object.entries(index.requirements)));
  const grades = indexes
    .flatMap((index, block) => index.grades.map((grade, offset) => Object.assign(grade, { block, offset })))
    .map((grade, number) => Object.assign(grade, { number }));
  document.title = summary.title;
  return el(
    "main",
    {},
    el("h1", {}, summary.title),
    (summary.simulated || grades.some((grade) => grade.simulated)) &&
      el("p", { class: "banner" }, "Judges were simulated: these figures say nothing about the submissions."),
    grades.length > 0 && overview(grades),
    figureSections(summary.figures),
    grades.length > 0 && gradeSections(grades, requirements),
  );
}

render()
  .catch((error) => el("main", {}, el("p", { class: "banner" }, `This report cannot be shown: ${error}`)))
  .then((main) => document.querySelector("main").replaceWith(main));
