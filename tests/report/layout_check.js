// Appended to a page by test_pictures.py. Lists what overlaps, is clipped or sticks out.
const problems = [];
const box = (element) => element.getBoundingClientRect();
const meet = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1.5
  && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 1.5;
const within = (a, b) => a.left >= b.left - 1 && a.right <= b.right + 1 && a.top >= b.top - 1 && a.bottom <= b.bottom + 1;

for (const svg of document.querySelectorAll("svg")) {
  const texts = [...svg.querySelectorAll("text")];
  const shapes = [...svg.querySelectorAll(".shape")].map(box);
  if (!within(box(svg), box(svg.parentElement))) problems.push(`too wide: ${svg.firstChild.textContent}`);
  texts.forEach((text, index) => {
    const own = box(text);
    if (!within(own, box(svg))) problems.push(`clipped: ${text.textContent}`);
    if (texts.slice(0, index).some((other) => meet(own, box(other)))) problems.push(`overlaps text: ${text.textContent}`);
    if (shapes.some((shape) => meet(own, shape) && !within(own, shape))) problems.push(`crosses a shape: ${text.textContent}`);
  });
  shapes.forEach((shape, index) => {
    if (shapes.slice(0, index).some((other) => meet(shape, other))) problems.push("shapes overlap");
  });
}
if (document.documentElement.scrollWidth > window.innerWidth) problems.push("the page is wider than the window");
if (document.querySelectorAll("script, img, blink").length > 1) problems.push("text became markup");
const verdict = { pictures: document.querySelectorAll("svg").length, problems };
document.body.textContent = `RESULT${JSON.stringify(verdict)}RESULT`;
